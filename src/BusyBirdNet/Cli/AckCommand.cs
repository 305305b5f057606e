using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>ack</c>: marks statuses as read.</summary>
internal static class AckCommand
{
    private static readonly Argument<string[]> IdsArgument = new("ID")
    {
        Description = "Without any, all unacked statuses",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public static Command Create()
    {
        var command = ServerCommands.Create("ack", "Marks statuses as read.");
        command.Add(ReadingOptions.Timeline);
        command.Add(ReadingOptions.MinLevel);
        command.Add(IdsArgument);
        command.SetServerAction(AckAsync, reply => [$"{reply.Text("count")} acked."]);
        return command;
    }

    private static Task<JsonElement> AckAsync(ParseResult parsed, ServerClient server)
    {
        var ids = parsed.GetValue(IdsArgument) ?? [];
        var body = new { ids = ids.Length > 0 ? ids : null, min_level = parsed.GetValue(ReadingOptions.MinLevel) };
        return server.PostAsync($"{ReadingOptions.TimelinePath(parsed)}/ack.json", body);
    }
}
