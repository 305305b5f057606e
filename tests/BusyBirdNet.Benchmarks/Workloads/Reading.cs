using System.Diagnostics;
using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>How fast pages, the dashboard and searches are served.</summary>
internal static class Reading
{
    public static async Task PagesAsync()
    {
        Table.Section("Pages of 20, at 100,000 statuses", "Pages", "`/healthz`");
        using var server = await Instance.StartAsync(100_000);
        foreach (var page in Page.All)
        {
            await Table.CompareAsync(
                $"{page}",
                await server.PagesAsync(page),
                server.HealthRateAsync,
                Target.AtLeast(page.Format == "json" ? 0.4 : 0.1)
            );
        }
    }

    public static async Task OpeningAsync()
    {
        Table.Section("Opening the dashboard", "50,000 unacked", "50");
        using var large = await Instance.StartAsync(50_000);
        using var small = await Instance.StartAsync(50);
        await Table.CompareAsync(
            "A timeline's page, ms",
            () => MillisecondsAsync(large, ""),
            () => MillisecondsAsync(small, ""),
            warmUps: 4
        );
    }

    public static async Task SearchAsync()
    {
        Table.Section("Search", "100,000", "10,000");
        using var large = await Instance.StartAsync(100_000);
        using var small = await Instance.StartAsync(10_000);
        (string Kind, int Rank)[] words =
        [
            ("in most statuses", 1),
            ("in 1 of 30", 100),
            ("in 1 of 100", 370),
            ("in 1 of 3,000", 10_000),
            ("in none", 60_000),
        ];
        foreach (var (kind, rank) in words)
        {
            var path = $"statuses.json?q={Samples.Word(rank)}";
            await Table.CompareAsync(
                $"A word {kind}, ms",
                () => MillisecondsAsync(large, path),
                () => MillisecondsAsync(small, path),
                Target.AtMost(3)
            );
        }
    }

    /// <summary>The mean time of one client's requests.</summary>
    private static async Task<double> MillisecondsAsync(Instance server, string path)
    {
        using var connection = new Connection(server.Timeline);
        var request = server.Request("GET", path);
        var watch = Stopwatch.StartNew();
        var count = 0;
        while (watch.ElapsedMilliseconds < 700)
        {
            await connection.AskAsync(request);
            count++;
        }

        return watch.Elapsed.TotalMilliseconds / count;
    }
}
