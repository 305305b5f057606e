using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary><c>compact</c>: has the running server shrink its store.</summary>
internal static class CompactCommand
{
    public static Command Create()
    {
        var command = ServerCommands.Create("compact", "Gives a running server's free space back to the disk.");
        command.SetServerAction(CompactAsync, FormatSizes);
        return command;
    }

    private static Task<JsonElement> CompactAsync(ParseResult parsed, ServerClient server)
    {
        if (parsed.GetValue(DataOption.Option) is not null)
        {
            throw new RefusedException("The running server compacts its store; name it with --server, not --data.");
        }

        return server.PostAsync("api/compact");
    }

    private static IEnumerable<string> FormatSizes(JsonElement reply)
    {
        var before = Output.FormatMegabytes(reply.GetProperty("bytesBefore").GetInt64());
        var after = Output.FormatMegabytes(reply.GetProperty("bytesAfter").GetInt64());
        return [$"The store took {before}, and now takes {after}."];
    }
}
