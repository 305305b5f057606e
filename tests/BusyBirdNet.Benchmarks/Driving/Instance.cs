using System.Diagnostics;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>The real server, with default settings and a scratch data folder.</summary>
internal sealed class Instance : Subject, IDisposable
{
    private readonly ScratchFolder folder = new();
    private Child? child;

    public Child Process => child!;

    public override Uri Timeline => new(Process.Address, "timelines/home/");

    public static async Task<Instance> StartAsync(int statuses = 0)
    {
        var instance = new Instance();
        try
        {
            await instance.RestartAsync();
            await instance.FillAsync(statuses);
            return instance;
        }
        catch
        {
            instance.Dispose();
            throw;
        }
    }

    /// <summary>Kills the server, and gives the seconds from a new launch to the first page.</summary>
    public async Task<double> RestartAsync()
    {
        child?.Dispose();
        var watch = Stopwatch.StartNew();
        child = await Child.StartAsync("BusyBirdNet.dll", "--data", folder.Path, "--port", "0");
        await AskAsync("GET", "statuses.json");
        var seconds = watch.Elapsed.TotalSeconds;
        await SettleAsync();
        return seconds;
    }

    public Task<double> HealthRateAsync() => Load.RateAsync(Timeline, [Request("GET", "/healthz")]);

    /// <summary>Times one search, which waits until the index holds every stored status.</summary>
    public Task<double> IndexingSecondsAsync() =>
        Load.SendAllAsync(Timeline, [Request("GET", "statuses.json?q=absent")], clients: 1);

    public override Task SettleAsync() => Process.SettleAsync();

    public void Dispose()
    {
        child?.Dispose();
        folder.Dispose();
    }
}
