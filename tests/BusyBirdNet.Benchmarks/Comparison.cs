using System.Diagnostics;
using System.Globalization;

namespace BusyBirdNet.Benchmarks;

/// <summary>Two instances measured in turns, so that a slow moment of the machine falls on both.</summary>
internal sealed record Comparison(Instance Small, Instance Large) : IDisposable
{
    private const int Rounds = 5;

    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(1);

    /// <summary>Prints the median of the rounds, after two that only warm up.</summary>
    public async Task RowAsync(string work, Func<Instance, Task<double>> measure)
    {
        var (small, large) = (new List<double>(), new List<double>());
        for (var round = -2; round < Rounds; round++)
        {
            small.Add(await measure(Small));
            large.Add(await measure(Large));
        }

        static double Median(List<double> all) => all.TakeLast(Rounds).Order().ElementAt(Rounds / 2);
        static string Figure(double value) => value.ToString(value < 100 ? "N2" : "N0", CultureInfo.InvariantCulture);
        Console.WriteLine($"| {work} | {Figure(Median(small))} | {Figure(Median(large))} | {Figure(Median(large) / Median(small))} |");
    }

    /// <summary>The mean time of requests sent one after another.</summary>
    public Task MillisecondsAsync(string work, Func<Instance, Task> request) => RowAsync($"{work}, ms", async instance =>
    {
        var (watch, count) = (Stopwatch.StartNew(), 0);
        for (; watch.Elapsed < Turn; count++)
        {
            await request(instance);
        }

        return watch.Elapsed.TotalMilliseconds / count;
    });

    public Task IngestAsync(string work, int batches) => RowAsync($"{work}, statuses/s", async instance =>
    {
        var prepared = Enumerable.Range(0, batches).Select(_ => instance.NextBatch(100)).ToList();
        var watch = Stopwatch.StartNew();
        foreach (var batch in prepared)
        {
            await instance.PostAsync(batch);
        }

        var rate = batches * 100 / watch.Elapsed.TotalSeconds;
        await instance.SettleAsync();
        return rate;
    });

    public void Dispose()
    {
        Small.Dispose();
        Large.Dispose();
    }
}
