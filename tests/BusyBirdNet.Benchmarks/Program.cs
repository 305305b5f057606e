using System.CommandLine;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using BusyBirdNet.Benchmarks;
using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Workloads;

if (args is [BlankApp.Flag, var keysFolder])
{
    await BlankApp.RunAsync(keysFolder);
    return 0;
}

return await RunAsync(args);

// Apart, so that the blank app loads nothing of this.
[MethodImpl(MethodImplOptions.NoInlining)]
static Task<int> RunAsync(string[] args)
{
    var workloads = new Dictionary<string, Func<Task>>
    {
        ["write"] = Writing.RunAsync,
        ["pages"] = Reading.PagesAsync,
        ["scale"] = Scale.RunAsync,
        ["polls"] = Waiting.PollsAsync,
        ["idle"] = Waiting.IdleAsync,
        ["feeds"] = Feeds.RunAsync,
        ["open"] = Reading.OpeningAsync,
        ["search"] = Reading.SearchAsync,
        ["rules"] = Writing.WithRulesAsync,
    };
    var names = new Argument<string[]>("WORKLOAD")
    {
        Description = "What to run; all if none is named",
    }.AcceptOnlyFromAmong([.. workloads.Keys, "peer"]);
    var peer = new Option<string?>("--peer")
    {
        Description =
            "Another server or one of its timelines, to compare with. About 25,000 statuses are posted to it and stay there",
        HelpName = "URL",
    };
    var command = new RootCommand("Drives the real server over loopback, and prints a table.") { names, peer };
    command.SetAction(
        async (parsed, _) =>
        {
            var chosen = parsed.GetValue(names) ?? [];
            if (
                Uri.TryCreate(parsed.GetValue(peer), UriKind.Absolute, out var address)
                && address.Scheme is "http" or "https"
            )
            {
                workloads = workloads.Prepend(new("peer", new Peer(address).RunAsync)).ToDictionary();
            }
            else if (parsed.GetValue(peer) is not null || chosen.Contains("peer"))
            {
                await Console.Error.WriteLineAsync(
                    "--peer needs an address, as http://127.0.0.1:5000/timelines/scratch."
                );
                return 2;
            }

            Table.Start();
            foreach (
                var (name, run) in workloads.Where(workload =>
                    chosen.Length == 0 || workload.Key == "peer" || chosen.Contains(workload.Key)
                )
            )
            {
                try
                {
                    await run();
                }
                catch (Exception fault) when (fault is IOException or SocketException or System.Text.Json.JsonException)
                {
                    await Console.Error.WriteLineAsync($"The workload {name} failed: {fault.Message}");
                    return 1;
                }
            }

            return 0;
        }
    );
    return command.Parse(args).InvokeAsync();
}
