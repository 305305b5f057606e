using System.CommandLine;
using System.Globalization;
using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Cli;

/// <summary><c>check</c>: looks for damage in a stopped server's data folder, and can salvage what is whole.</summary>
internal static class CheckCommand
{
    private const int MaxShownProblems = 20;
    private const int MinBytesWorthCompacting = 16 * 1024 * 1024;

    private static readonly Option<string?> SalvageOption = new("--salvage")
    {
        Description = "Also copy all that is whole into this empty folder",
        HelpName = "DIR",
    };

    public static Command Create()
    {
        var command = new Command(
            "check",
            "Reads all of a stopped server's data, and says what is wrong and how to restore it."
        )
        {
            SalvageOption,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        var folder = DataOption.Folder(parsed);
        var salvageFolder = parsed.GetValue(SalvageOption) is { Length: > 0 } path ? Path.GetFullPath(path) : null;
        var report = salvageFolder is null ? LiteStore.Check(folder) : Salvage.Run(folder, salvageFolder);

        var fileProblems = new List<string>();
        CheckAccessFile(folder, fileProblems);
        var configuration = TryLoadConfiguration(folder, fileProblems);
        PrintFindings(fileProblems, report);

        if (salvageFolder is not null)
        {
            Console.WriteLine(
                $"What is whole is now in {salvageFolder}; to serve it: busybird --data \"{salvageFolder}\""
            );
        }
        else if (report.Problems.Count > 0)
        {
            PrintRecoveryAdvice(folder, report, configuration?.Settings.Backups ?? new BackupSettings());
            throw new RefusedException($"The store in {folder} is damaged; it was left as it is.");
        }
        else
        {
            SuggestCompacting(report);
        }

        if (fileProblems.Count > 0)
        {
            throw new RefusedException($"A file beside the store in {folder} needs mending.");
        }
    }

    private static void CheckAccessFile(string folder, List<string> problems)
    {
        using var file = new AccessFile(folder);
        try
        {
            file.Read();
        }
        catch (RefusedException refusal)
        {
            problems.Add(refusal.Message);
        }
    }

    private static ServerConfiguration? TryLoadConfiguration(string folder, List<string> problems)
    {
        try
        {
            var options = new StartOptions { DataFolder = folder, Environment = StartOptions.ProcessEnvironment() };
            return ServerConfiguration.Load(options);
        }
        catch (RefusedException refusal)
        {
            problems.Add(refusal.Message);
            return null;
        }
    }

    private static void PrintFindings(List<string> fileProblems, CheckReport report)
    {
        var shownProblems = fileProblems.Concat(report.Problems.Take(MaxShownProblems));
        foreach (var problem in shownProblems)
        {
            Output.PrintLine(problem);
        }

        if (report.Problems.Count > MaxShownProblems)
        {
            Console.Write($"And {report.Problems.Count - MaxShownProblems} more.\n");
        }

        if (report.Problems.Count == 0)
        {
            var size = Output.FormatMegabytes(report.FileBytes);
            Console.WriteLine($"The store is sound: {report.Statuses} statuses in {size}.");
        }
        else
        {
            Console.WriteLine($"{report.Statuses} statuses are whole, and at least {report.Lost} cannot be read.");
        }
    }

    private static void PrintRecoveryAdvice(string folder, CheckReport report, BackupSettings backupSettings)
    {
        if (report.ChecksumFailures == report.Problems.Count)
        {
            Console.WriteLine(
                "\nThe server can run on this. To recover those statuses from its backups, start it and:"
            );
            Console.WriteLine("  busybird repair [--delete]");
        }

        var backups = new BackupFolder(folder, backupSettings).List(DateTimeOffset.UtcNow);
        var salvageAdvice = $"\nTo keep what is whole:\n  busybird check --data \"{folder}\" --salvage NEW_FOLDER";
        Console.WriteLine(report.Statuses == 0 ? "" : salvageAdvice);
        Console.WriteLine(FormatRestoreAdvice(backups));
        Console.WriteLine("Then serve the new folder with --data.");
    }

    /// <param name="backups">Newest first.</param>
    private static string FormatRestoreAdvice(List<ScheduledBackup> backups)
    {
        if (backups.Count == 0)
        {
            return "The server has made no backup here. To go back to one of your own:\n"
                + "  busybird restore BACKUP.zip --data NEW_FOLDER";
        }

        var newest = backups.Find(backup => backup.IsSound) ?? backups[0];
        var time = newest.Time.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        return $"To go back to the backup of {time}:\n  busybird restore \"{newest.Path}\" --data NEW_FOLDER";
    }

    private static void SuggestCompacting(CheckReport report)
    {
        var freeBytes = report.FileBytes - report.UsedBytes;
        if (freeBytes > Math.Max(report.UsedBytes, MinBytesWorthCompacting))
        {
            var size = Output.FormatMegabytes(freeBytes);
            Console.WriteLine($"About {size} of that is free for new statuses; busybird compact gives it back.");
        }
    }
}
