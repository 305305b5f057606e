using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>list</c>: prints a timeline's statuses.</summary>
internal static class ListCommand
{
    private static readonly Option<int?> CountOption = new("--count", "-n")
    {
        Description = "How many [default: 20]",
        HelpName = "N",
    };

    private static readonly Option<bool> UnackedOption = new("--unacked") { Description = "Only unacked statuses" };

    public static Command Create()
    {
        var command = ServerCommands.Create("list", "Prints a timeline's statuses, unacked first. It acks nothing.");
        command.Add(ReadingOptions.Timeline);
        command.Add(CountOption);
        command.Add(UnackedOption);
        command.Add(ReadingOptions.Query);
        command.Add(ReadingOptions.Source);
        command.Add(ReadingOptions.MinLevel);
        command.SetServerAction(ListAsync, statuses => statuses.EnumerateArray().SelectMany(Output.FormatStatus));
        return command;
    }

    private static async Task<JsonElement> ListAsync(ParseResult parsed, ServerClient server)
    {
        var route = ReadingOptions.RouteFor(
            parsed,
            "statuses.json",
            ("count", parsed.GetValue(CountOption)),
            ("q", parsed.GetValue(ReadingOptions.Query)),
            ("source", parsed.GetValue(ReadingOptions.Source)),
            ("ack_state", parsed.GetValue(UnackedOption) ? "unacked" : null)
        );
        var reply = await server.GetAsync(route);
        return reply.Field("statuses");
    }
}
