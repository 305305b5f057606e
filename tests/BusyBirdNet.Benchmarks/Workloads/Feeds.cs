using System.Diagnostics;
using System.Text.Json;
using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Driving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>
/// A thousand feeds from a loopback site that gives no validators, so that an unchanged one is fetched whole.
/// </summary>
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
        await MeasureSubscribingAsync(server, address, feedparser);
        await MeasureStoringAsync(server, address, feedparser);
        await MeasureIndexingThenUnchangedAsync(server, address, feedparser);
        await MeasurePagesMeanwhileAsync(server, address);
    }

    private static async Task MeasureSubscribingAsync(Instance server, string site, double? feedparser)
    {
        var seconds = await SubscribeAsync(server, site);
        Table.Row("Feeds/s subscribed to and first polled, just after a start", Count / seconds, feedparser);
        await server.SettleAsync();
    }

    private static async Task MeasureStoringAsync(Instance server, string site, double? feedparser)
    {
        var refreshes = await AddPausedAsync(server, "round0", site);
        var seconds = await RefreshAsync(server, refreshes, Items);
        var target = feedparser is null ? null : Target.AtLeast(5);
        Table.Row("Feeds/s fetched, parsed and stored", Count / seconds, feedparser, target);
        await server.SettleAsync();
    }

    private static async Task MeasureIndexingThenUnchangedAsync(Instance server, string site, double? feedparser)
    {
        var refreshes = await AddPausedAsync(server, "round1", site);
        var storing = await RefreshAsync(server, refreshes, Items);
        var indexing = await server.IndexingSecondsAsync();
        Table.Row("The same, until they are also in the search index", Count / (storing + indexing), feedparser);
        await server.SettleAsync();

        var before = await GetJsonAsync(server, "/timelines/round1/changes.json?cursor=now");
        var cursor = before.GetProperty("cursor").GetString();
        var unchanged = await RefreshAsync(server, refreshes, items: 0);
        Table.Row("Feeds/s in an unchanged round", Count / unchanged);

        var changes = await GetJsonAsync(server, $"/timelines/round1/changes.json?cursor={cursor}");
        var written =
            changes.GetProperty("statuses").GetArrayLength() + changes.GetProperty("changed").GetArrayLength();
        Table.Row("Statuses that it wrote", written, target: Target.AtMost(0));
    }

    private static async Task MeasurePagesMeanwhileAsync(Instance server, string site)
    {
        Table.Section("Pages meanwhile", "While polling", "Alone");
        var top = server.Request("GET", "statuses.json");

        // Each round needs a timeline of its own, and the measures above took the first two.
        var round = 2;
        async Task<double> RateWhilePollingAsync()
        {
            var refreshes = await AddPausedAsync(server, $"round{round}", site);
            round++;
            var rate = await Load.RateAsync(server.Timeline, [top], until: RefreshAsync(server, refreshes, Items));
            await server.SettleAsync();
            return rate;
        }

        await Table.CompareAsync(
            "JSON pages/s: the top, through a thousand new feeds",
            RateWhilePollingAsync,
            () => Load.RateAsync(server.Timeline, [top]),
            Target.AtLeast(0.5),
            warmUps: 0,
            rounds: 3
        );
    }

    private static async Task<JsonElement> GetJsonAsync(Instance server, string path) =>
        JsonElement.Parse(await server.AskAsync("GET", path));

    /// <summary>Creates the timeline, and returns the requests that add each feed to it.</summary>
    private static async Task<List<byte[]>> PrepareAdditionsAsync(
        Instance server,
        string timeline,
        string site,
        bool paused
    )
    {
        await server.AskAsync("PUT", $"/api/timelines/{timeline}", new { });
        var requests = new List<byte[]>();
        for (var number = 0; number < Count; number++)
        {
            var source = new
            {
                type = "feed",
                url = $"{site}/{number}",
                every = "1d",
                paused,
            };
            requests.Add(server.Request("POST", $"/api/timelines/{timeline}/sources", source));
        }

        return requests;
    }

    /// <summary>Adds each feed as a paused source, and returns the requests that poll them.</summary>
    private static async Task<List<byte[]>> AddPausedAsync(Instance server, string timeline, string site)
    {
        var refreshes = new List<byte[]>();
        void AddRefresh(ReadOnlyMemory<byte> reply)
        {
            var id = JsonElement.Parse(reply.Span).GetProperty("id");
            refreshes.Add(server.Request("POST", $"/api/sources/{id}/refresh"));
        }

        var additions = await PrepareAdditionsAsync(server, timeline, site, paused: true);
        await Load.SendAllAsync(server.Timeline, additions, clients: 1, AddRefresh);
        return refreshes;
    }

    private static Task<double> RefreshAsync(Instance server, List<byte[]> refreshes, int items) =>
        server.TimeCountedAsync(refreshes, Load.Clients, items, "new items");

    /// <summary>
    /// Seconds from the first source being added to the last item being stored, with the server's own schedule.
    /// </summary>
    private static async Task<double> SubscribeAsync(Instance server, string site)
    {
        var requests = await PrepareAdditionsAsync(server, "first", site, paused: false);
        var watch = Stopwatch.StartNew();
        await Load.SendAllAsync(server.Timeline, requests, Load.Clients);
        var total = 0;
        while (total < Items)
        {
            var longPoll = $"/timelines/first/updates/unacked_counts.json?total={total}&timeout=60";
            var counts = await GetJsonAsync(server, longPoll);
            var newTotal = counts.GetProperty("unacked_counts").GetProperty("total").GetInt32();
            if (newTotal == total)
            {
                throw new IOException($"Polling stopped at {total} of {Items} items.");
            }

            total = newTotal;
            await Task.Delay(10);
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
