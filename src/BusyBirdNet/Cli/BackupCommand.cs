using System.CommandLine;
using BusyBirdNet.Backups;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Cli;

internal static class BackupCommands
{
    public static Command Backup()
    {
        var file = new Argument<string>("FILE") { Description = "The zip file to write" };
        var secrets = new Option<bool>("--secrets")
        {
            Description = "Include logins, tokens, the password and the keys",
        };
        var command = new Command("backup", "Saves all of a running server's data, as of one moment.")
        {
            file,
            secrets,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var path = parsed.GetRequiredValue(file);
                using var server = parsed.GetValue(DataOption.Option) is null
                    ? ServerClient.From(parsed)
                    : throw new RefusedException(
                        "A backup is made by the running server; name it with --server, not --data."
                    );
                try
                {
                    await PrivateFiles.ReplaceAsync(path, output =>
                        server.CopyAsync(
                            HttpMethod.Post,
                            parsed.GetValue(secrets) ? "api/backup?secrets=1" : "api/backup",
                            null,
                            output,
                            cancellation
                        )
                    );
                }
                catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
                {
                    throw new RefusedException($"{path} was not written: {fault.Message}", cause: fault);
                }

                Console.WriteLine($"Saved {path}, {(parsed.GetValue(secrets) ? "with" : "without")} secrets.");
            }
        );
        return command;
    }

    public static Command Restore()
    {
        var file = new Argument<string>("FILE") { Description = "A backup" };
        var command = new Command("restore", "Brings a backup back into an empty data folder.") { file };
        command.SetAction(parsed =>
            Console.WriteLine(
                $"Restored {BackupArchive.Restore(parsed.GetRequiredValue(file), DataOption.Folder(parsed))} statuses into {DataOption.Folder(parsed)}."
            )
        );
        return command;
    }
}
