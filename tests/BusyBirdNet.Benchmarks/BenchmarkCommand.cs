using System.CommandLine;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Text.Json;
using BusyBirdNet.Benchmarks.Workloads;

namespace BusyBirdNet.Benchmarks;

/// <summary>Reads the command line, and runs the workloads that it names.</summary>
internal static class BenchmarkCommand
{
    private const string PeerWorkload = "peer";

    // Inlining would make the blank app load the command-line library, which would add to its memory.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Task<int> RunAsync(string[] args)
    {
        var names = new Argument<string[]>("WORKLOAD") { Description = "What to run; all if none is named" };
        names.AcceptOnlyFromAmong([.. LocalWorkloads().Select(workload => workload.Name), PeerWorkload]);
        var peer = new Option<string?>("--peer")
        {
            Description =
                "Another server or one of its timelines, to compare with. "
                + "About 25,000 statuses are posted to it and stay there",
            HelpName = "URL",
        };
        var command = new RootCommand("Drives the real server over loopback, and prints a table.") { names, peer };
        command.SetAction((parsed, _) => RunChosenAsync(parsed.GetValue(names) ?? [], parsed.GetValue(peer)));
        return command.Parse(args).InvokeAsync();
    }

    private static List<Workload> LocalWorkloads() =>
        [
            new("write", Writing.RunAsync),
            new("pages", Reading.PagesAsync),
            new("scale", Scale.RunAsync),
            new("sources", SourceScale.RunAsync),
            new("polls", Waiting.PollsAsync),
            new("idle", Waiting.IdleAsync),
            new("feeds", Feeds.RunAsync),
            new("open", Reading.OpeningAsync),
            new("search", Reading.SearchAsync),
            new("rules", Writing.WithRulesAsync),
            new("learning", LearningCost.RunAsync),
            new("interest", Interest.RunAsync),
            new("apps", AppSync.RunAsync),
            new("fulltext", FullText.RunAsync),
        ];

    private static async Task<int> RunChosenAsync(string[] chosen, string? peer)
    {
        var workloads = LocalWorkloads().FindAll(workload => chosen.Length == 0 || chosen.Contains(workload.Name));
        if (Uri.TryCreate(peer, UriKind.Absolute, out var address) && address.Scheme is "http" or "https")
        {
            workloads.Insert(0, new Workload(PeerWorkload, new Peer(address).RunAsync));
        }
        else if (peer is not null || chosen.Contains(PeerWorkload))
        {
            await Console.Error.WriteLineAsync("--peer needs an address, as http://127.0.0.1:5000/timelines/scratch.");
            return 2;
        }

        Table.Start();
        foreach (var workload in workloads)
        {
            try
            {
                await workload.RunAsync();
            }
            catch (Exception error) when (error is IOException or SocketException or JsonException)
            {
                await Console.Error.WriteLineAsync($"The workload {workload.Name} failed: {error.Message}");
                return 1;
            }
        }

        return 0;
    }

    private sealed record Workload(string Name, Func<Task> RunAsync);
}
