using System.CommandLine;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary>The command line: what it accepts, and how a failure reaches the user.</summary>
internal static class BusyBirdCommand
{
    private const int RefusedExitCode = 1;
    private const int UsageExitCode = 2;

    public static async Task<int> RunAsync(string[] args)
    {
        var parsed = Parse(args);
        var unknownOption = UnknownOptions.Find(args, parsed);
        if (unknownOption is not null)
        {
            await Console.Error.WriteLineAsync($"Unknown option {Excerpt.Quote(unknownOption)}; see busybird --help.");
            return parsed.Errors.Count > 0 ? UsageExitCode : RefusedExitCode;
        }

        if (parsed.Errors.Count > 0)
        {
            var message = parsed.Errors[0].Message.TrimEnd('.');
            await Console.Error.WriteLineAsync($"{message}; see busybird --help.");
            return UsageExitCode;
        }

        var invocation = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,

            // The host handles Ctrl+C and SIGTERM itself.
            ProcessTerminationTimeout = null,
        };
        try
        {
            return await parsed.InvokeAsync(invocation);
        }
        catch (RefusedException refusal)
        {
            await Console.Error.WriteLineAsync(refusal.Message);
            return RefusedExitCode;
        }
    }

    public static ParseResult Parse(string[] args) =>
        Create().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private static Command Create()
    {
        var root = ServeCommand.Create();
        root.Add(PostCommand.Create());
        root.Add(ListCommand.Create());
        root.Add(AckCommand.Create());
        root.Add(CountsCommand.Create());
        root.Add(TailCommand.Create());
        root.Add(SendCommand.Create());
        root.Add(CallCommand.Create());
        root.Add(TimelineCommand.Create());
        root.Add(SourceCommand.Create());
        root.Add(ImportCommand.Create());
        root.Add(ExportCommand.Create());
        root.Add(TransferCommand.Create());
        root.Add(BackupCommand.Create());
        root.Add(RestoreCommand.Create());
        root.Add(CheckCommand.Create());
        root.Add(RepairCommand.Create());
        root.Add(CompactCommand.Create());
        root.Add(PasswordCommand.Create());
        root.Add(TokenCommand.Create());
        return root;
    }
}
