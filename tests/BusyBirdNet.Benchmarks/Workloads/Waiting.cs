using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Driving;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>What a server costs while nothing happens.</summary>
internal static class Waiting
{
    private const int Polls = 10_000;

    public static async Task IdleAsync()
    {
        Table.Section("Idle, after one dashboard page", "Server", "Empty Blazor app");
        await Table.CompareAsync(
            "Resident memory, MB",
            IdleServerMegabytesAsync,
            IdleBlankAppMegabytesAsync,
            Target.AtMost(1.3),
            warmUps: 0
        );
    }

    public static async Task PollsAsync()
    {
        using var server = await Instance.StartAsync(10_000);
        await server.HealthRateAsync();
        await server.SettleAsync();
        var memoryWithout = server.Process.ResidentMegabytes;
        var processorWithout = await PercentOfCoreAsync(server.Process);
        using var polls = new WaitingPolls(server, Polls);
        await polls.OpenAsync();

        Table.Section("10,000 waiting polls", "With them", "Without");
        var kilobytesEach = (server.Process.ResidentMegabytes - memoryWithout) * 1_000 / Polls;
        Table.Row("Memory for each, KB", kilobytesEach, target: Target.Under(40));
        Table.Row("Processor while they wait, % of a core", await PercentOfCoreAsync(server.Process), processorWithout);
        await polls.WakeAsync();

        Table.Section("Waking them", "One post", "10,000 `/healthz`");
        async Task<double> WakeMillisecondsAsync()
        {
            await polls.OpenAsync();
            return await polls.WakeAsync();
        }

        async Task<double> HealthMillisecondsAsync() => Polls * 1_000 / await server.HealthRateAsync();

        await Table.CompareAsync(
            "Until the last reply, ms",
            WakeMillisecondsAsync,
            HealthMillisecondsAsync,
            Target.AtMost(3)
        );
    }

    private static async Task<double> IdleServerMegabytesAsync()
    {
        using var server = await Instance.StartAsync();
        return await MegabytesAfterPageAsync(server.Process, server.Timeline);
    }

    private static async Task<double> IdleBlankAppMegabytesAsync()
    {
        using var keys = new ScratchFolder();
        using var blank = await Child.StartAsync("BusyBirdNet.Benchmarks.dll", BlankApp.Flag, keys.Path);
        return await MegabytesAfterPageAsync(blank, blank.Address);
    }

    private static async Task<double> MegabytesAfterPageAsync(Child server, Uri page)
    {
        using var connection = new Connection(page);
        await connection.AskAsync(Connection.Request("GET", page));
        await Task.Delay(2_000);
        return server.ResidentMegabytes;
    }

    private static async Task<double> PercentOfCoreAsync(Child server)
    {
        // Long enough for the search index's last save to be over.
        await Task.Delay(TimeSpan.FromSeconds(17));
        var before = server.ProcessorTime;
        var window = TimeSpan.FromSeconds(10);
        await Task.Delay(window);
        return (server.ProcessorTime - before) / window * 100;
    }
}
