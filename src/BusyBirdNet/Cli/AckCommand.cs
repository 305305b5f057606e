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
        Description = "Without any, all unacked statuses that the options allow",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<string?> BeforeOption = new("--before")
    {
        Description = "Only statuses dated before this, as 2026-03-04 or 2026-03-04T17:38:12+09:00",
        HelpName = "TIME",
    };

    public static Command Create()
    {
        var command = ServerCommands.Create("ack", "Marks statuses as read.");
        command.Add(ReadingOptions.Timeline);
        command.Add(ReadingOptions.MinLevel);
        command.Add(ReadingOptions.Source);
        command.Add(BeforeOption);
        command.Add(ReadingOptions.Query);
        command.Add(IdsArgument);
        command.SetServerAction(AckAsync, reply => [$"{reply.Text("count")} acked."]);
        return command;
    }

    private static Task<JsonElement> AckAsync(ParseResult parsed, ServerClient server)
    {
        var ids = parsed.GetValue(IdsArgument) ?? [];
        var body = new
        {
            ids = ids.Length > 0 ? ids : null,
            min_level = parsed.GetValue(ReadingOptions.MinLevel),
            source = parsed.GetValue(ReadingOptions.Source),
            before = parsed.GetValue(BeforeOption),
            q = parsed.GetValue(ReadingOptions.Query),
        };
        return server.PostAsync($"{ReadingOptions.TimelinePath(parsed)}/ack.json", body);
    }
}
