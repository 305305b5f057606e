using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>repair</c>: has the running server recover its damaged statuses from its backups.</summary>
internal static class RepairCommand
{
    private static readonly Option<bool> DeleteOption = new("--delete")
    {
        Description = "Delete the damaged statuses that no backup has",
    };

    public static Command Create()
    {
        var command = ServerCommands.Create("repair", "Recovers a running server's damaged statuses from its backups.");
        command.Add(DeleteOption);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        if (parsed.GetValue(DataOption.Option) is not null)
        {
            throw new RefusedException("The running server repairs its store; name it with --server, not --data.");
        }

        using var server = ServerClient.From(parsed);
        var reply = await server.PostAsync(parsed.GetValue(DeleteOption) ? "api/repair?delete=1" : "api/repair");
        Output.Print(parsed, reply, FormatOutcome);
        if (reply.Field("damaged").GetArrayLength() > 0)
        {
            throw new RefusedException(
                "No backup has what is still damaged; copy an older one into the backups' folder, or add --delete."
            );
        }
    }

    private static IEnumerable<string> FormatOutcome(JsonElement reply)
    {
        var damaged = reply.Field("damaged");
        yield return $"{reply.Text("recovered")} recovered, {reply.Text("deleted")} deleted, "
            + $"{damaged.GetArrayLength()} still damaged.";
        foreach (var status in damaged.EnumerateArray())
        {
            yield return $"{status.Text("timeline")}: {status.Text("id")}";
        }
    }
}
