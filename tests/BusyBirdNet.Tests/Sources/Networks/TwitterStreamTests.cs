using System.Threading.Channels;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Networks;

public class TwitterStreamTests : FakeClockTest
{
    private const string HangUp = "hang up";

    private readonly Channel<string> sent = Channel.CreateUnbounded<string>();
    private string? form;

    // The clock races here, and must not overtake a connection that is being made.
    public TwitterStreamTests() => Limits = new OutboundSettings { Timeout = TimeSpan.FromHours(1) };

    [Theory]
    [InlineData(
        "json",
        """{"id":#,"text":"tweet #","user":{"name":"a"}""",
        "\n}\r\n",
        """{"delete":{"status":{"id":#}}}""",
        """{"limit":{"track":12}}"""
    )]
    [InlineData(
        "xml",
        "<?xml version=\"1.0\"?>\n<status>\r\n<id>#</id><text>tweet #</text>",
        "\n</status>\r\n",
        "<delete><status><id>#</id></status>\n</delete>",
        "<limit><track>12</track></limit>"
    )]
    public async Task Tweets_deletions_and_limits_are_taken_as_they_come(
        string format,
        string start,
        string end,
        string deletion,
        string limit
    )
    {
        var source = await ListenAsync(format);
        string Tweet(char id) => start.Replace('#', id) + end;

        Send("\r\n", start.Replace('#', '1'), end, "\r\n", "{\"scrub_geo\":{}}\r\n", "{broken\r\n", Tweet('2'));
        await Until(() => Entries().Count == 2);
        Assert.Equal(("track=owl%2Cred+kite", 0), (form, await RefreshAsync(source)));

        // A deletion may overtake its tweet.
        Send(
            deletion.Replace('#', '1') + "\r\n",
            deletion.Replace('#', '3') + "\r\n",
            Tweet('3'),
            Tweet('4'),
            limit + "\r\n"
        );
        await Until(() => Health(source).Gap is not null);

        Assert.Equal(
            [
                "Some statuses may be missing. "
                    + "More matched than the server would send: it has held back 12 since connecting.",
                "tweet 2",
                "tweet 4",
            ],
            Texts().Order(StringComparer.Ordinal)
        );
        Assert.Single(Site.Requests);
    }

    [Fact]
    public async Task It_reconnects_after_a_hang_up_and_after_silence_and_a_pause_closes_it()
    {
        var source = await ListenAsync("json");
        Send(HangUp);
        await Until(() => !Health(source).Polling);
        await PassUntilAsync(() => Site.Requests.Count == 2);

        await PassUntilAsync(() => Health(source).Error is not null || Site.Requests.Count > 2);
        Assert.Contains("not even a keep-alive", Assert.Single(Warnings));
        await PassUntilAsync(() => Site.Requests.Count >= 3 && Health(source) is { Error: null, Polling: true });

        await ChangeAsync(source, new { paused = true });
        await Until(() => !Health(source).Polling);
    }

    private void Send(params string[] parts)
    {
        foreach (var part in parts)
        {
            sent.Writer.TryWrite(part);
        }
    }

    private Task PassUntilAsync(Func<bool> condition) =>
        Until(() =>
        {
            var met = condition();
            Time.Advance(TimeSpan.FromSeconds(met ? 0 : 2));
            return met;
        });

    private async Task<Source> ListenAsync(string format)
    {
        Site.Serve($"/1/statuses/filter.{format}", async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            form = await body.ReadToEndAsync();
            await context.Response.Body.FlushAsync();
            await foreach (var part in sent.Reader.ReadAllAsync(context.RequestAborted))
            {
                if (part == HangUp)
                {
                    return;
                }

                await context.Response.WriteAsync(part);
            }
        });
        var settings = new SourceSettings
        {
            Type = "twitter",
            Url = Site.Url("/1/"),
            Stream = "filter",
            Query = "owl,red kite",
            Format = format,
            Token = "t",
        };
        var source = await Catalog.AddAsync(Home, settings);
        await Until(() => Health(source).LastSuccess is not null);
        return source;
    }
}
