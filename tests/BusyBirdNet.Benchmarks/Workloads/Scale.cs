using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>What a timeline of a million statuses costs, against a small one.</summary>
internal static class Scale
{
    private const int MemoryLimitMegabytes = 400;

    private static readonly Target NearlyAsFast = Target.AtLeast(0.8);

    public static async Task RunAsync()
    {
        using var large = await Instance.StartAsync(1_000_000);
        using var small = await Instance.StartAsync(10_000);
        var peakOfFilling = large.Process.PeakMegabytes;

        await CompareStartsAsync(large);
        await CompareWorkAsync(large, small);

        Table.Section("Memory at 1,000,000", "Resident", "Limit");
        MemoryRow("At its peak while being filled, MB", peakOfFilling);
        MemoryRow("At its peak from a start through the work above, MB", large.Process.PeakMegabytes);
    }

    private static async Task CompareStartsAsync(Instance large)
    {
        Table.Section("Starting after a kill", "1,000,000", "Empty");
        using var empty = await Instance.StartAsync();
        await Table.CompareAsync(
            "Launch to first page, s",
            large.RestartAsync,
            empty.RestartAsync,
            Target.AtMost(3),
            warmUps: 1
        );
    }

    private static async Task CompareWorkAsync(Instance large, Instance small)
    {
        Task CompareAsync(string work, Func<Instance, Task<double>> measure) =>
            Table.CompareAsync(work, () => measure(large), () => measure(small), NearlyAsFast);

        Table.Section("One large timeline", "1,000,000", "10,000");
        await small.RestartAsync();
        var pages = Page.All.Where(page => page is { Place: Place.Random } or { Place: Place.Top, MinLevel: false });
        foreach (var page in pages)
        {
            var measureLarge = await large.PagesAsync(page);
            var measureSmall = await small.PagesAsync(page);
            await Table.CompareAsync($"{page}", measureLarge, measureSmall, NearlyAsFast);
        }

        await CompareAsync("Acks/s of one random status", server => server.AckRateAsync(500));
        await CompareAsync("Statuses/s in batches of 100", IngestAsync);
    }

    private static void MemoryRow(string work, double megabytes) =>
        Table.Row(work, megabytes, MemoryLimitMegabytes, Target.Under(1));

    private static async Task<double> IngestAsync(Instance server)
    {
        var rate = await server.PostRateAsync(10_000, batch: 100, clients: 1);
        await server.ShrinkAsync();
        return rate;
    }
}
