using System.CommandLine;
using System.Globalization;
using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Cli;

/// <summary>The upkeep of the store: <c>check</c> and <c>compact</c>.</summary>
internal static class StoreCommands
{
    private const int MostProblems = 20;

    public static Command Compact() =>
        Output
            .ServerCommand("compact", "Gives a running server's free space back to the disk.")
            .Asks(
                (parsed, server) =>
                    parsed.GetValue(DataOption.Option) is null
                        ? server.PostAsync("api/compact")
                        : throw new RefusedException(
                            "The running server compacts its store; name it with --server, not --data."
                        ),
                reply =>
                    [
                        $"The store took {Megabytes(reply.GetProperty("bytesBefore").GetInt64())}, and now takes {Megabytes(reply.GetProperty("bytesAfter").GetInt64())}.",
                    ]
            );

    public static Command Check()
    {
        var salvage = new Option<string?>("--salvage")
        {
            Description = "Also copy all that is whole into this empty folder",
            HelpName = "DIR",
        };
        var command = new Command(
            "check",
            "Reads all of a stopped server's data, and says what is wrong and how to restore it."
        )
        {
            salvage,
        };
        command.SetAction(parsed =>
            Check(
                DataOption.Folder(parsed),
                parsed.GetValue(salvage) is { Length: > 0 } into ? Path.GetFullPath(into) : null
            )
        );
        return command;
    }

    private static void Check(string folder, string? salvage)
    {
        var report = salvage is null ? LiteStore.Check(folder) : Salvage.Run(folder, salvage);
        using var access = new AccessFile(folder);
        ServerConfiguration? configuration = null;
        string[] others =
        [
            .. Refusal(() => access.Read()),
            .. Refusal(() =>
                configuration = ServerConfiguration.Load(
                    new StartOptions { DataFolder = folder, Environment = StartOptions.ProcessEnvironment() }
                )
            ),
        ];
        foreach (var problem in others.Concat(report.Problems.Take(MostProblems)))
        {
            Console.WriteLine(Excerpt.Line(problem, 1_000));
        }

        Console.Write(
            report.Problems.Count > MostProblems ? $"And {report.Problems.Count - MostProblems} more.\n" : ""
        );
        Console.WriteLine(
            report.Problems.Count == 0
                ? $"The store is sound: {report.Statuses} statuses in {Megabytes(report.FileBytes)}."
                : $"{report.Statuses} statuses are whole, and at least {report.Lost} cannot be read."
        );
        if (salvage is not null)
        {
            Console.WriteLine($"What is whole is now in {salvage}; to serve it: busybird --data \"{salvage}\"");
        }
        else if (report.Problems.Count > 0)
        {
            Advise(
                folder,
                report,
                BackupSchedule.Made(Path.Combine(folder, (configuration?.Settings.Backups ?? new()).Folder))
            );
            throw new RefusedException($"The store in {folder} is damaged; it was left as it is.");
        }
        else if (report.FileBytes - report.UsedBytes > Math.Max(report.UsedBytes, 16 << 20))
        {
            Console.WriteLine(
                $"About {Megabytes(report.FileBytes - report.UsedBytes)} of that is free for new statuses; busybird compact gives it back."
            );
        }

        if (others.Length > 0)
        {
            throw new RefusedException($"A file beside the store in {folder} needs mending.");
        }
    }

    private static void Advise(string folder, CheckReport report, List<(string Path, DateTimeOffset Time)> backups)
    {
        Console.WriteLine(
            report.Statuses == 0
                ? ""
                : $"\nTo keep what is whole:\n  busybird check --data \"{folder}\" --salvage NEW_FOLDER"
        );
        Console.WriteLine(
            backups is [var (path, time), ..]
                ? string.Create(
                    CultureInfo.InvariantCulture,
                    $"To go back to the backup of {time.ToLocalTime():yyyy-MM-dd HH:mm}:\n  busybird restore \"{path}\" --data NEW_FOLDER"
                )
                : "The server has made no backup here. To go back to one of your own:\n  busybird restore BACKUP.zip --data NEW_FOLDER"
        );
        Console.WriteLine("Then serve the new folder with --data.");
    }

    private static string[] Refusal(Action read)
    {
        try
        {
            read();
            return [];
        }
        catch (RefusedException refusal)
        {
            return [refusal.Message];
        }
    }

    private static string Megabytes(long bytes) => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e6:N1} MB");
}
