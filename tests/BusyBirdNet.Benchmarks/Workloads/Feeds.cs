using System.Diagnostics;
using System.Text.Json;
using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Driving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>A thousand feeds from a loopback site that gives no validators, so that an unchanged one is fetched whole.</summary>
internal static class Feeds
{
    private const int Count = 1_000;
    private const int Items = Count * FeedSamples.ItemsPerFeed;

    public static async Task RunAsync()
    {
        List<byte[]> feeds = [.. Enumerable.Range(0, Count).Select(FeedSamples.Feed)];
        await using var site = await ServeAsync(feeds);
        var feedparser = await Feedparser.RateAsync(feeds, Items);
        using var server = await Instance.StartAsync(10_000);
        var address = site.Urls.First();

        Table.Section("1,000 feeds", "Server", feedparser is null ? "feedparser is not installed" : "feedparser");
        var target = feedparser is null ? null : Target.AtLeast(5);
        Table.Row("Feeds/s added, fetched, parsed and stored, just after a start", Count / await SubscribeAsync(server, "first", address), feedparser, target);
        await server.SettleAsync();
        Table.Row("The same, for a second thousand", Count / await SubscribeAsync(server, "second", address), feedparser, target);
        await server.SettleAsync();

        var cursor = JsonElement.Parse(await server.AskAsync("GET", "/timelines/first/changes.json?cursor=now")).GetProperty("cursor").GetString();
        var sources = JsonElement.Parse(await server.AskAsync("GET", "/api/sources")).EnumerateArray().Where(source => source.GetProperty("timeline").GetString() == "first");
        List<byte[]> refreshes = [.. sources.Select(source => server.Request("POST", $"/api/sources/{source.GetProperty("id")}/refresh"))];
        Subject.Expect(Count, refreshes.Count, "sources");
        Table.Row("Feeds/s in an unchanged round", Count / await Load.SendAllAsync(server.Timeline, refreshes, Load.Clients));
        var changes = JsonElement.Parse(await server.AskAsync("GET", $"/timelines/first/changes.json?cursor={cursor}"));
        Table.Row("Statuses that it wrote", changes.GetProperty("statuses").GetArrayLength() + changes.GetProperty("changed").GetArrayLength(), target: Target.AtMost(0));

        Table.Section("Pages meanwhile", "While polling", "Alone");
        var (round, top) = (0, server.Request("GET", "statuses.json"));
        await Table.CompareAsync(
            "JSON pages/s: the top, through a thousand new feeds",
            async () =>
            {
                var rate = await Load.RateAsync(server.Timeline, [top], until: SubscribeAsync(server, $"round{round++}", address));
                await server.SettleAsync();
                return rate;
            },
            () => Load.RateAsync(server.Timeline, [top]),
            Target.AtLeast(0.5),
            warmUps: 0);
    }

    /// <summary>Seconds from the first source being added to the last item being stored.</summary>
    private static async Task<double> SubscribeAsync(Instance server, string timeline, string site)
    {
        await server.AskAsync("PUT", $"/api/timelines/{timeline}", new { });
        List<byte[]> requests = [.. Enumerable.Range(0, Count).Select(number => server.Request("POST", $"/api/timelines/{timeline}/sources", new { type = "feed", url = $"{site}/{number}", every = "1d" }))];
        var watch = Stopwatch.StartNew();
        await Load.SendAllAsync(server.Timeline, requests, Load.Clients);
        for (var total = 0; total < Items; await Task.Delay(10))
        {
            var counts = JsonElement.Parse(await server.AskAsync("GET", $"/timelines/{timeline}/updates/unacked_counts.json?total={total}&timeout=60"));
            total = counts.GetProperty("unacked_counts").GetProperty("total").GetInt32() is var now && now != total ? now : throw new IOException($"Polling stopped at {total} of {Items} items.");
        }

        return watch.Elapsed.TotalSeconds;
    }

    private static async Task<WebApplication> ServeAsync(List<byte[]> feeds)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        var site = builder.Build();
        site.MapGet("/{number}", (int number) => TypedResults.Bytes(feeds[number], "application/xml"));
        await site.StartAsync();
        return site;
    }
}
