using System.CommandLine;
using BusyBirdNet.Backups;

namespace BusyBirdNet.Cli;

/// <summary><c>restore</c>: unpacks a backup into an empty data folder.</summary>
internal static class RestoreCommand
{
    private static readonly Argument<string> FileArgument = new("FILE") { Description = "A backup" };

    public static Command Create()
    {
        var command = new Command("restore", "Brings a backup back into an empty data folder.") { FileArgument };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        var folder = DataOption.Folder(parsed);
        var count = BackupArchive.Restore(parsed.GetRequiredValue(FileArgument), folder);
        Console.WriteLine($"Restored {count} statuses into {folder}.");
    }
}
