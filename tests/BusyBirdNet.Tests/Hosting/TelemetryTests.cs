using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Hosting;

public sealed class TelemetryTests
{
    [Fact]
    public async Task Metrics_for_ingest_polls_sources_and_the_store_reach_a_collector()
    {
        await using var site = await StandInSite.StartAsync();
        var exports = new ConcurrentBag<string>();
        var collector = site.Serve("/v1/metrics", async context =>
            exports.Add(await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync())
        );
        var feed = site.Serve("/feed", StandInSite.Rss("a"));
        await using var server = await TestServer.StartAsync(
            $$"""  "MetricsUrl": "{{collector}}", "MetricsEvery": "1s", "Timelines": [{ "Name": "home", "Sources": [{ "Url": "{{feed}}" }] }]"""
        );

        string[] names =
        [
            "busybird.ingest.added",
            "busybird.long_polls.waiting",
            "busybird.source",
            "busybird.store.commit.duration",
            "busybird.store.size",
        ];
        bool WasExported(string name) => exports.Any(export => export.Contains(name, StringComparison.Ordinal));
        string Missing() => string.Join(' ', names.Where(name => !WasExported(name)));

        await Waiting.ForAsync("", () => Task.FromResult(Missing()));
    }

    [Theory]
    [InlineData("Warning")]
    [InlineData("Trace")]
    public async Task The_log_is_quiet_by_default_can_be_JSON_and_holds_no_secret_at_any_level(string level)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        await using var site = await StandInSite.StartAsync();
        using var folder = new ScratchFolder();
        await File.WriteAllTextAsync(
            folder.File("config.json"),
            $$"""{ "BusyBird": { "LogFormat": "json" }, "Logging": { "LogLevel": { "Default": "{{level}}" } } }"""
        );
        using var server = new ServerProcess("--data", folder.Path, "-p", "0");
        using var api = new ApiClient(await server.AddressAsync());
        var token = (await api.PostAsync("api/tokens", """{"name":"a","scope":"admin"}""")).Ok.Json.Text("token")!;
        await api.WithToken(token).AddAsync("{}");
        await api.GetAsync("timelines/home");
        await api.GetAsync("accounts/return?code=hush&state=any");
        var source = await api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"url":"{{site.Url("/gone")}}?key=hush","token":"hush","paused":true}"""
        );
        await api.PostAsync($"api/sources/{source.Json.Text("id")}/refresh");
        await server.SignalAsync("TERM");

        var log = await server.Output;
        Assert.DoesNotContain("hush", log);
        Assert.DoesNotContain(token, log);
        var entries = log.Split('\n')
            .Where(line => line.StartsWith('{'))
            .Select(line => JsonElement.Parse(line))
            .ToList();
        var warning = Assert.Single(entries, entry => entry.Text("LogLevel") == "Warning");
        Assert.Equal(source.Json.Text("id"), warning.Field("State").Text("SourceId"));
        Assert.Equal(level == "Warning", entries.Count == 1);
    }
}
