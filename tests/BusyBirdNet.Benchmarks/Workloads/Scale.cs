using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

internal static class Scale
{
    private static readonly Target Level = Target.AtLeast(0.8);

    public static async Task RunAsync()
    {
        using var large = await Instance.StartAsync(1_000_000);
        using var small = await Instance.StartAsync(10_000);
        var peakOfFilling = large.Process.PeakMegabytes;

        Table.Section("Starting after a kill", "1,000,000", "Empty");
        using (var empty = await Instance.StartAsync())
        {
            await Table.CompareAsync(
                "Launch to first page, s",
                large.RestartAsync,
                empty.RestartAsync,
                Target.AtMost(3),
                warmUps: 1
            );
        }

        Table.Section("One large timeline", "1,000,000", "10,000");
        await small.RestartAsync();
        foreach (
            var page in Page.All.Where(page => page is { Place: Place.Random } or { Place: Place.Top, MinLevel: false })
        )
        {
            await Table.CompareAsync($"{page}", await large.PagesAsync(page), await small.PagesAsync(page), Level);
        }

        await Table.CompareAsync(
            "Acks/s of one random status",
            () => large.AckRateAsync(500),
            () => small.AckRateAsync(500),
            Level
        );
        await Table.CompareAsync(
            "Statuses/s in batches of 100",
            () => IngestAsync(large),
            () => IngestAsync(small),
            Level
        );

        Table.Section("Memory at 1,000,000", "Resident", "Limit");
        Table.Row("At its peak while being filled, MB", peakOfFilling, 400, Target.Under(1));
        Table.Row(
            "At its peak from a start through the work above, MB",
            large.Process.PeakMegabytes,
            400,
            Target.Under(1)
        );
    }

    private static async Task<double> IngestAsync(Instance server)
    {
        var rate = await server.PostRateAsync(10_000, batch: 100, clients: 1);
        await server.ShrinkAsync();
        return rate;
    }
}
