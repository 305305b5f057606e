using System.Diagnostics.Metrics;
using System.Net;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Http;

public class OutboundTests : PollingTest
{
    [Theory]
    [InlineData("127.0.0.1", false)]
    [InlineData("127.0.0.1", true)]
    [InlineData("localhost", false)]
    [InlineData("[::ffff:127.0.0.1]", false)]
    public async Task A_public_source_does_not_lead_to_a_private_address_even_one_with_an_open_connection(
        string host,
        bool byDiscovery
    )
    {
        await using var outside = await StartAsync(PublicHost);
        await RefreshAsync(await AddPausedAsync(Site.Serve("/own", Rss("own"))));
        var inside = Site.Serve("/inside", Rss("a")).Replace("127.0.0.1", host);
        var url = byDiscovery
            ? outside.Serve("/", $"<link rel=alternate type=application/atom+xml href={inside}>")
            : outside.Redirect("/", inside);

        Assert.Contains("BusyBird.Outbound.AllowPrivate", await ErrorOf(await AddPausedAsync(url)));
        Assert.Equal("/own", Assert.Single(Site.Requests).Path);
    }

    [Fact]
    public async Task Trust_ends_where_a_private_source_has_led_outside()
    {
        await using var outside = await StartAsync(PublicHost);

        var inside = Site.Serve("/inside", Rss("a"));
        var source = await AddPausedAsync(Site.Redirect("/out", outside.Redirect("/back", inside)));

        Assert.Contains("AllowPrivate", await ErrorOf(source));
        Assert.Equal("/out", Assert.Single(Site.Requests).Path);
    }

    [Theory]
    [InlineData("localhost")]
    [InlineData("127.0.0.0/31")]
    public async Task The_owner_can_allow_a_private_address(string entry)
    {
        Limits = new OutboundSettings { AllowPrivate = [entry] };
        await RestartAsync();
        await using var outside = await StartAsync(PublicHost);

        var inside = Site.Serve("/inside", Rss("a")).Replace("127.0.0.1", "localhost");
        var source = await AddPausedAsync(outside.Redirect("/", inside));

        Assert.Equal(1, await RefreshAsync(source));
    }

    [Fact]
    public async Task A_proxy_is_used_but_not_asked_for_a_private_address()
    {
        await using var proxy = await StartAsync();
        await using var outside = await StartAsync(PublicHost);
        Surroundings = Surroundings with { Proxy = new WebProxy(proxy.Url("/")) };
        await RestartAsync();
        proxy.Redirect("/start", Site.Url("/inside"));

        Assert.Contains("AllowPrivate", await ErrorOf(await AddPausedAsync(outside.Url("/start"))));
        Assert.Equal("/start", Assert.Single(proxy.Requests).Path);
        Assert.Empty(Site.Requests.Concat(outside.Requests));
    }

    [Fact]
    public async Task Only_the_configuration_file_names_a_local_file()
    {
        using var folder = new ScratchFolder();
        var path = Path.Combine(Directory.CreateDirectory(folder.Path).FullName, "my feed.xml");
        await File.WriteAllTextAsync(path, Rss("a"));
        var stored = await AddPausedAsync(Site.Redirect("/feed", new Uri(path).AbsoluteUri));
        foreach (var url in new[] { path, new Uri(path).AbsoluteUri })
        {
            var refusal = await Assert.ThrowsAsync<RefusedException>(() => AddPausedAsync(url));
            Assert.Contains("only the configuration file", refusal.Message);
            await Assert.ThrowsAsync<RefusedException>(() => ChangeAsync(stored, new { url }));
            await Assert.ThrowsAsync<RefusedException>(() =>
                Poller.PreviewAsync(new SourceSettings { Url = url }, CancellationToken.None)
            );
        }

        Assert.Contains("not an http or https address", await ErrorOf(stored));
        await RestartAsync(new ConfiguredSource("home", new SourceSettings { Url = path }));
        await Until(() => Titles() is ["a"]);
    }

    [Fact]
    public async Task Secrets_are_stored_encrypted_and_lost_keys_ask_for_the_login_again()
    {
        var open = await AddPausedAsync(Site.Serve("/open", Rss("b")));
        var headers = new Dictionary<string, string> { ["X-Key"] = "hunter2" };
        var feed = Site.Serve("/feed", Rss("a"));
        Site.Serve("/", $"<link rel=alternate type=application/atom+xml href={feed}?key=hunter2>");
        Site.Redirect("/hunter2hunter2", "/");
        var settings = new SourceSettings
        {
            Url = Site.Url("/hunter2hunter2?key=hunter2"),
            Paused = true,
            Token = "hunter2",
            Headers = headers,
        };
        var source = await Catalog.AddAsync(Home, settings);
        await RefreshAsync(source);
        var sources = Store.Documents.ReadAll<JsonElement>("sources");
        var progress = Store.Documents.ReadAll<JsonElement>("sourceProgress");
        Assert.DoesNotContain("hunter2", string.Concat(sources.Concat(progress)));

        var keys = Keys;
        Keys = new EphemeralDataProtectionProvider();
        await RestartAsync();
        Assert.Contains("enter its login", await ErrorOf(source));
        Assert.True(Health(source).NeedsLogin);
        Assert.Equal(1, await RefreshAsync(open));
        await ChangeAsync(source, new { name = "Renamed" });

        Keys = keys;
        await RestartAsync();
        Assert.Equal("hunter2", Catalog.Find(source.Id)!.Settings.Token);

        Keys = new EphemeralDataProtectionProvider();
        await RestartAsync();
        await ChangeAsync(source, new { token = "new" });
        Assert.Equal((0, false), (await RefreshAsync(source), Health(source).NeedsLogin));
    }

    [Fact]
    public async Task Deep_xml_names_its_limit_while_unclosed_html_is_not_deep()
    {
        static string Feed(string tag)
        {
            var tags = string.Concat(Enumerable.Repeat(tag, 500));
            return $"<rss><channel><item><description>{tags}x</description></item></channel></rss>";
        }

        var deep = await AddPausedAsync(Site.Serve("/deep", Feed("<x>")));
        Assert.Contains("BusyBird.Outbound.MaxXmlDepth", await ErrorOf(deep));
        Assert.Equal(1, await RefreshAsync(await AddPausedAsync(Site.Serve("/lines", Feed("a<br>")))));
    }

    [Theory]
    [InlineData(2, 64)]
    [InlineData(4, 2)]
    public async Task Requests_at_once_are_capped(int perHost, int overall)
    {
        Limits = new OutboundSettings { MaxRequestsPerHost = perHost, MaxRequests = overall };
        await RestartAsync();
        var release = new TaskCompletionSource();
        var inside = 0;
        var excess = 0;
        var url = Site.Serve("/feed", async context =>
        {
            if (Interlocked.Increment(ref inside) > 2)
            {
                Interlocked.Increment(ref excess);
            }

            await release.Task;
            Interlocked.Decrement(ref inside);
            await context.Response.WriteAsync(Rss("a"));
        });
        var polls = Enumerable
            .Range(0, 6)
            .Select(async n => await RefreshAsync(await AddPausedAsync($"{url}?{n}")))
            .ToList();
        await Until(() => Site.Requests.Count >= 2 && Catalog.All.Count(source => source.Health.Polling) == 6);
        release.SetResult();

        Assert.Equal((6, 0), ((await Task.WhenAll(polls)).Sum(), excess));
    }

    [Fact]
    public async Task Polls_are_counted_and_timed()
    {
        var seen = new List<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            var meter = instrument.Meter;
            if (meter.Name == SourceServices.MeterName && meter.Scope == Services.GetRequiredService<IMeterFactory>())
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>(
            (instrument, value, tags, _) => seen.Add($"{instrument.Name} {value} {tags[^1].Value}")
        );
        listener.SetMeasurementEventCallback<double>((instrument, _, _, _) => seen.Add(instrument.Name));
        listener.Start();

        var settings = new SourceSettings
        {
            Type = "feed",
            Url = Site.Serve("/feed", Rss("a", "b")),
            Paused = true,
        };
        await RefreshAsync(await Catalog.AddAsync(Home, settings));
        await ErrorOf(await AddPausedAsync(Site.Fail("/closed", 401)));

        Assert.Equal(
            [
                "statuses 2 feed",
                "polls 1 ok",
                "poll.duration",
                "statuses 0 feed",
                "polls 1 needs_login",
                "poll.duration",
            ],
            seen.Select(line => line["busybird.source.".Length..])
        );
    }

    private async Task<string> ErrorOf(Source source) =>
        (await Assert.ThrowsAsync<SourceException>(() => RefreshAsync(source))).Message;
}
