using System.CommandLine;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary>The command line: what it accepts, and how a failure reaches the user.</summary>
internal static class BusyBirdCommand
{
    public static async Task<int> RunAsync(string[] args)
    {
        var command = ServeCommand.Create();
        Command[] subcommands =
        [
            PostCommand.Create(),
            ReadingCommands.List(),
            ReadingCommands.Ack(),
            ReadingCommands.Counts(),
            ReadingCommands.Tail(),
            SendCommand.Create(),
            ManagingCommands.Timeline(),
            ManagingCommands.Source(),
            ImportCommand.Create(),
            ExportCommand.Create(),
            TransferCommand.Create(),
            BackupCommands.Backup(),
            BackupCommands.Restore(),
            StoreCommands.Check(),
            StoreCommands.Compact(),
            PasswordCommand.Create(),
            TokenCommand.Create(),
        ];
        Array.ForEach(subcommands, command.Add);
        var parsed = command.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors is [var error, ..])
        {
            await Console.Error.WriteLineAsync($"{error.Message.TrimEnd('.')}; see busybird --help.");
            return 2;
        }

        try
        {
            // The host handles Ctrl+C and SIGTERM itself.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (RefusedException refusal)
        {
            await Console.Error.WriteLineAsync(refusal.Message);
            return 1;
        }
    }
}
