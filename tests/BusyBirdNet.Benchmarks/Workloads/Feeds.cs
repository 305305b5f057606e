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
        Table.Row(
            "Feeds/s subscribed to and first polled, just after a start",
            Count / await SubscribeAsync(server, address),
            feedparser
        );
        await server.SettleAsync();

        var round = 0;
        async Task<List<byte[]>> NewRoundAsync() => await AddPausedAsync(server, $"round{round++}", address);
        var refreshes = await NewRoundAsync();
        Table.Row(
            "Feeds/s fetched, parsed and stored",
            Count / await RefreshAsync(server, refreshes, Items),
            feedparser,
            feedparser is null ? null : Target.AtLeast(5)
        );
        await server.SettleAsync();

        refreshes = await NewRoundAsync();
        Table.Row(
            "The same, until they are also in the search index",
            Count / (await RefreshAsync(server, refreshes, Items) + await server.IndexingSecondsAsync()),
            feedparser
        );
        await server.SettleAsync();

        var cursor = JsonElement
            .Parse(await server.AskAsync("GET", "/timelines/round1/changes.json?cursor=now"))
            .GetProperty("cursor")
            .GetString();
        Table.Row("Feeds/s in an unchanged round", Count / await RefreshAsync(server, refreshes, 0));
        var changes = JsonElement.Parse(
            await server.AskAsync("GET", $"/timelines/round1/changes.json?cursor={cursor}")
        );
        Table.Row(
            "Statuses that it wrote",
            changes.GetProperty("statuses").GetArrayLength() + changes.GetProperty("changed").GetArrayLength(),
            target: Target.AtMost(0)
        );

        Table.Section("Pages meanwhile", "While polling", "Alone");
        var top = server.Request("GET", "statuses.json");
        await Table.CompareAsync(
            "JSON pages/s: the top, through a thousand new feeds",
            async () =>
            {
                var rate = await Load.RateAsync(
                    server.Timeline,
                    [top],
                    until: RefreshAsync(server, await NewRoundAsync(), Items)
                );
                await server.SettleAsync();
                return rate;
            },
            () => Load.RateAsync(server.Timeline, [top]),
            Target.AtLeast(0.5),
            warmUps: 0,
            rounds: 3
        );
    }

    private static async Task<List<byte[]>> AdditionsAsync(Instance server, string timeline, string site, bool paused)
    {
        await server.AskAsync("PUT", $"/api/timelines/{timeline}", new { });
        return
        [
            .. Enumerable
                .Range(0, Count)
                .Select(number =>
                    server.Request(
                        "POST",
                        $"/api/timelines/{timeline}/sources",
                        new
                        {
                            type = "feed",
                            url = $"{site}/{number}",
                            every = "1d",
                            paused,
                        }
                    )
                ),
        ];
    }

    /// <summary>Gives the requests that poll them.</summary>
    private static async Task<List<byte[]>> AddPausedAsync(Instance server, string timeline, string site)
    {
        var refreshes = new List<byte[]>();
        await Load.SendAllAsync(
            server.Timeline,
            await AdditionsAsync(server, timeline, site, paused: true),
            clients: 1,
            reply =>
                refreshes.Add(
                    server.Request("POST", $"/api/sources/{JsonElement.Parse(reply.Span).GetProperty("id")}/refresh")
                )
        );
        return refreshes;
    }

    private static Task<double> RefreshAsync(Instance server, List<byte[]> refreshes, int items) =>
        server.CountingAsync(refreshes, Load.Clients, items, "new items");

    /// <summary>Seconds from the first source being added to the last item being stored, with the server's own schedule.</summary>
    private static async Task<double> SubscribeAsync(Instance server, string site)
    {
        var requests = await AdditionsAsync(server, "first", site, paused: false);
        var watch = Stopwatch.StartNew();
        await Load.SendAllAsync(server.Timeline, requests, Load.Clients);
        for (var total = 0; total < Items; await Task.Delay(10))
        {
            var counts = JsonElement.Parse(
                await server.AskAsync("GET", $"/timelines/first/updates/unacked_counts.json?total={total}&timeout=60")
            );
            total =
                counts.GetProperty("unacked_counts").GetProperty("total").GetInt32() is var now && now != total
                    ? now
                    : throw new IOException($"Polling stopped at {total} of {Items} items.");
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
