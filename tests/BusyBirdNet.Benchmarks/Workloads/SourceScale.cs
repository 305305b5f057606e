using System.Text.Json;
using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>What one of 300 sources costs in a timeline of a million statuses, against a small timeline.</summary>
internal static class SourceScale
{
    private const int SourceCount = 300;
    private const int PageSize = 20;

    // In the small timeline a source has 33 statuses, which must last for seven rounds.
    private const int StatusesPerAck = 4;

    // The first sources are acked a few statuses at a time, and the rest whole.
    private const int PartlyAckedSources = 250;

    private static readonly Target NearlyAsFast = Target.AtLeast(0.8);

    public static async Task RunAsync()
    {
        using var largeServer = await Instance.StartAsync();
        using var smallServer = await Instance.StartAsync();
        var large = await FillAsync(largeServer, 1_000_000);
        var small = await FillAsync(smallServer, 10_000);
        Task CompareAsync(string work, Func<FilledTimeline, Task<double>> measure, Target? target) =>
            Table.CompareAsync(work, () => measure(large), () => measure(small), target);

        Table.Section("One source of 300", "1,000,000", "10,000");
        await CompareAsync("JSON pages/s: a source's top", timeline => timeline.PageRateAsync(), NearlyAsFast);
        await CompareAsync("Counts/s of one source", timeline => timeline.CountRateAsync(), NearlyAsFast);
        await CompareAsync("Acks/s of a source's four oldest", timeline => timeline.AckRateAsync(), NearlyAsFast);
        await CompareAsync("Statuses/s in an ack of a whole source", timeline => timeline.ClearRateAsync(), null);
        Table.Row("Peak memory from a start, MB", largeServer.Process.PeakMegabytes, smallServer.Process.PeakMegabytes);
    }

    private static async Task<FilledTimeline> FillAsync(Instance server, int statuses)
    {
        var sourceIds = new List<string>();
        for (var number = 0; number < SourceCount; number++)
        {
            // A paused source is never fetched. Its statuses are posted instead.
            var settings = new { url = new Uri(server.Timeline, $"feed{number}"), paused = true };
            var added = await server.AskAsync("POST", "/api/timelines/home/sources", settings);
            sourceIds.Add(JsonElement.Parse(added).GetProperty("id").GetString()!);
        }

        server.SourceIds = sourceIds;
        await server.FillAsync(statuses);
        await server.RestartAsync();
        return new FilledTimeline(server, sourceIds);
    }

    /// <summary>A server whose status number N names the source at index N modulo 300.</summary>
    private sealed class FilledTimeline(Instance server, List<string> sourceIds)
    {
        private int ackedPerSource;
        private int nextToClear = PartlyAckedSources;

        public async Task<double> PageRateAsync()
        {
            var paths = sourceIds.ConvertAll(id => $"statuses.json?source={id}");
            var page = JsonElement.Parse(await server.AskAsync("GET", paths[0]));
            Subject.Expect(PageSize, page.GetProperty("statuses").GetArrayLength(), "statuses on a page");
            return await RateAsync(paths);
        }

        public async Task<double> CountRateAsync()
        {
            var paths = sourceIds.ConvertAll(id => $"/api/sources/{id}");
            var source = JsonElement.Parse(await server.AskAsync("GET", paths[0]));
            Subject.Expect(StatusesOf(sourceIndex: 0), source.GetProperty("unacked").GetInt32(), "unacked statuses");
            return await RateAsync(paths);
        }

        public async Task<double> AckRateAsync()
        {
            ackedPerSource += StatusesPerAck;
            var requests = Enumerable.Range(0, PartlyAckedSources).Select(AckOfOldest).ToList();
            var expected = requests.Count * StatusesPerAck;
            return requests.Count / await server.TimeCountedAsync(requests, clients: 1, expected, "acked");
        }

        public async Task<double> ClearRateAsync()
        {
            var request = server.Request("POST", "ack.json", new { source = sourceIds[nextToClear] });
            var expected = StatusesOf(nextToClear);
            nextToClear++;
            return expected / await server.TimeCountedAsync([request], clients: 1, expected, "acked");
        }

        private byte[] AckOfOldest(int sourceIndex)
        {
            var lastNumber = sourceIndex + ((ackedPerSource - 1) * SourceCount);
            var body = new { source = sourceIds[sourceIndex], before = Samples.LatestDate(lastNumber) + 1 };
            return server.Request("POST", "ack.json", body);
        }

        private int StatusesOf(int sourceIndex) => (server.Filled - sourceIndex + SourceCount - 1) / SourceCount;

        private Task<double> RateAsync(List<string> paths) =>
            Load.RateAsync(server.Timeline, paths.ConvertAll(path => server.Request("GET", path)));
    }
}
