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
            async () =>
            {
                using var server = await Instance.StartAsync();
                return await AfterPageAsync(server.Process, server.Timeline);
            },
            async () =>
            {
                using var keys = new ScratchFolder();
                using var blank = await Child.StartAsync("BusyBirdNet.Benchmarks.dll", BlankApp.Flag, keys.Path);
                return await AfterPageAsync(blank, blank.Address);
            },
            Target.AtMost(1.3),
            warmUps: 0
        );
    }

    public static async Task PollsAsync()
    {
        using var server = await Instance.StartAsync(10_000);
        await server.HealthRateAsync();
        await server.SettleAsync();
        var (memory, processor) = (server.Process.ResidentMegabytes, await PercentOfCoreAsync(server.Process));
        using var polls = new WaitingPolls(server, Polls);
        await polls.OpenAsync();

        Table.Section("10,000 waiting polls", "With them", "Without");
        Table.Row(
            "Memory for each, KB",
            (server.Process.ResidentMegabytes - memory) * 1_000 / Polls,
            target: Target.Under(40)
        );
        Table.Row("Processor while they wait, % of a core", await PercentOfCoreAsync(server.Process), processor);
        await polls.WakeAsync();

        Table.Section("Waking them", "One post", "10,000 `/healthz`");
        await Table.CompareAsync(
            "Until the last reply, ms",
            async () =>
            {
                await polls.OpenAsync();
                return await polls.WakeAsync();
            },
            async () => Polls * 1_000 / await server.HealthRateAsync(),
            Target.AtMost(3)
        );
    }

    private static async Task<double> AfterPageAsync(Child server, Uri page)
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
        var (before, window) = (server.ProcessorTime, TimeSpan.FromSeconds(10));
        await Task.Delay(window);
        return (server.ProcessorTime - before) / window * 100;
    }
}
