using System.Diagnostics;
using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>
/// What learning costs with a long history, against a server that has the same statuses and does not learn.
/// </summary>
internal static class LearningCost
{
    private const int History = 100_000;
    private const int Unread = 5_000;
    private const int OneOpenedIn = 10;
    private const int OneStarredIn = 100;
    private const int IdsPerRequest = 1_000;

    public static async Task RunAsync()
    {
        using var learning = await StartWithHistoryAsync(learn: true);
        using var plain = await StartWithHistoryAsync(learn: false);

        Table.Section("Learning, with 100,000 read and 5,000 unread", "On", "Off");
        var added = learning.Process.ResidentMegabytes - plain.Process.ResidentMegabytes;
        Table.Row(
            "Resident memory after a start, MB",
            learning.Process.ResidentMegabytes,
            plain.Process.ResidentMegabytes
        );
        Table.Row("What learning adds to that, MB", added, target: Target.AtMost(30));
        Table.Row("From a star to every new level, s", await RelearningSecondsAsync(learning));
        await Table.CompareAsync(
            "Statuses/s in batches of 100",
            () => learning.PostRateAsync(20_000, batch: 100, clients: 1),
            () => plain.PostRateAsync(20_000, batch: 100, clients: 1),
            Target.AtLeast(0.9)
        );
    }

    private static async Task<Instance> StartWithHistoryAsync(bool learn)
    {
        var server = await Instance.StartAsync(History + Unread);
        await server.AskAsync("PUT", "/api/timelines/home", new { learn, keepAcked = 0 });
        foreach (var numbers in Enumerable.Range(0, History).Chunk(IdsPerRequest))
        {
            object Every(int step) => new { ids = numbers.Where(number => number % step == 0).Select(Samples.Id) };

            await server.AskAsync("POST", "opened.json", Every(OneOpenedIn));
            await server.AskAsync("POST", "star.json", Every(OneStarredIn));
            await server.AskAsync("POST", "ack.json", Every(1));
        }

        // The first request waits until the history is stored, and the second until the model is trained again.
        await server.AskAsync("GET", "interest.json");
        await server.RestartAsync();
        await server.AskAsync("GET", "interest.json");
        await server.SettleAsync();
        return server;
    }

    private static async Task<double> RelearningSecondsAsync(Instance server)
    {
        var watch = Stopwatch.StartNew();
        await server.AskAsync("POST", "star.json", new { ids = new[] { Samples.Id(History) } });
        await server.AskAsync("GET", "interest.json");
        return watch.Elapsed.TotalSeconds;
    }
}
