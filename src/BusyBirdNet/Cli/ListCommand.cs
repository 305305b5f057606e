using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Following;

namespace BusyBirdNet.Cli;

/// <summary><c>list</c>, <c>ack</c>, <c>counts</c> and <c>tail</c>.</summary>
internal static class ReadingCommands
{
    private static readonly Argument<string> Timeline = new("TIMELINE");
    private static readonly Option<int?> MinLevel = new("--min-level", "--level", "-l")
    {
        Description = "Only this level and above",
        HelpName = "N",
    };

    public static Command List()
    {
        var count = new Option<int?>("--count", "-n") { Description = "How many [default: 20]", HelpName = "N" };
        var unacked = new Option<bool>("--unacked") { Description = "Only unacked statuses" };
        var query = new Option<string?>("--query", "-q")
        {
            Description = "Only statuses that match",
            HelpName = "QUERY",
        };
        return Make(
                "list",
                "Prints a timeline's statuses, unacked first. It acks nothing.",
                count,
                unacked,
                query,
                MinLevel
            )
            .Asks(
                async (parsed, server) =>
                    (
                        await server.GetAsync(
                            Path(
                                parsed,
                                "statuses.json",
                                ("count", parsed.GetValue(count)),
                                ("q", parsed.GetValue(query)),
                                ("ack_state", parsed.GetValue(unacked) ? "unacked" : null)
                            )
                        )
                    ).Field("statuses"),
                statuses => statuses.EnumerateArray().SelectMany(Output.Status)
            );
    }

    public static Command Ack()
    {
        var ids = new Argument<string[]>("ID")
        {
            Description = "Without any, all unacked statuses",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var command = Make("ack", "Marks statuses as read.", MinLevel);
        command.Add(ids);
        return command.Asks(
            (parsed, server) =>
                server.PostAsync(
                    $"{ServerClient.PathOf(parsed.GetRequiredValue(Timeline))}/ack.json",
                    new
                    {
                        ids = parsed.GetValue(ids) is [_, ..] named ? named : null,
                        min_level = parsed.GetValue(MinLevel),
                    }
                ),
            reply => [$"{reply.Text("count")} acked."]
        );
    }

    public static Command Counts()
    {
        var names = new Argument<string[]>("TIMELINE")
        {
            Description = "Without any, all",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var command = Output.ServerCommand("counts", "Prints the unacked counts, by level.");
        command.Add(names);
        return command.Asks(
            async (parsed, server) =>
            {
                var timelines = parsed.GetValue(names) is [_, ..] named
                    ? await Task.WhenAll(
                        named.Distinct().Select(name => server.GetAsync($"api/{ServerClient.PathOf(name)}"))
                    )
                    : [.. (await server.GetAsync("api/timelines")).EnumerateArray()];
                return JsonSerializer.SerializeToElement(
                    timelines.ToDictionary(
                        timeline => timeline.Text("name")!,
                        timeline => timeline.Field("unackedCounts")
                    )
                );
            },
            counts =>
                counts.EnumerateObject().Select(timeline => $"{timeline.Name, -20} {Output.Counts(timeline.Value)}")
        );
    }

    public static Command Tail()
    {
        var command = Make("tail", "Prints statuses as they arrive, until Ctrl+C; with --json, one a line.", MinLevel);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var server = ServerClient.From(parsed);
                Task<Changes> ReadAsync(string cursor, int? timeout) =>
                    server.SendAsync<Changes>(
                        HttpMethod.Get,
                        Path(parsed, "changes.json", ("cursor", cursor), ("timeout", timeout)),
                        null,
                        cancellation
                    );

                var cursor = (await ReadAsync("now", null)).Cursor;
                await Console.Error.WriteLineAsync("Waiting for statuses…");
                await Retry.RepeatAsync(
                    async () =>
                    {
                        var changes = await ReadAsync(cursor, 50);
                        changes.Statuses.ToList().ForEach(status => Output.Print(parsed, status, Output.Status));
                        cursor = changes.Cursor;
                    },
                    cancellation
                );
            }
        );
        return command;
    }

    private static Command Make(string name, string description, params Option[] options)
    {
        var command = Output.ServerCommand(name, description);
        command.Add(Timeline);
        Array.ForEach(options, command.Add);
        return command;
    }

    private static string Path(ParseResult parsed, string file, params (string Key, object? Value)[] query) =>
        $"{ServerClient.PathOf(parsed.GetRequiredValue(Timeline))}/{file}"
        + QueryString.Create(
            query
                .Append((Key: "min_level", Value: parsed.GetValue(MinLevel)))
                .Where(pair => pair.Value is not null)
                .Select(pair =>
                    KeyValuePair.Create(pair.Key, Convert.ToString(pair.Value, CultureInfo.InvariantCulture))
                )
        );
}
