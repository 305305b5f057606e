using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Following;

namespace BusyBirdNet.Cli;

/// <summary><c>tail</c>: prints statuses as they arrive, by long polling.</summary>
internal static class TailCommand
{
    private const int LongPollSeconds = 50;

    public static Command Create()
    {
        var command = ServerCommands.Create(
            "tail",
            "Prints statuses as they arrive, until Ctrl+C; with --json, one a line."
        );
        command.Add(ReadingOptions.Timeline);
        command.Add(ReadingOptions.MinLevel);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using var server = ServerClient.From(parsed);
        var start = await GetChangesAsync("now", timeoutSeconds: null);
        var cursor = start.Cursor;
        await Console.Error.WriteLineAsync("Waiting for statuses…");
        await Retry.RepeatAsync(PrintNextAsync, cancellation);

        async Task PrintNextAsync()
        {
            var changes = await GetChangesAsync(cursor, LongPollSeconds);
            foreach (var status in changes.Statuses)
            {
                Output.Print(parsed, status, Output.FormatStatus);
            }

            cursor = changes.Cursor;
        }

        Task<Changes> GetChangesAsync(string after, int? timeoutSeconds)
        {
            var route = ReadingOptions.RouteFor(parsed, "changes.json", ("cursor", after), ("timeout", timeoutSeconds));
            return server.SendAsync<Changes>(HttpMethod.Get, route, null, cancellation);
        }
    }
}
