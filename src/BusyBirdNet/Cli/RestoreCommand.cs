using System.CommandLine;
using BusyBirdNet.Backups;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;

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
        var result = Restore(parsed.GetRequiredValue(FileArgument), folder);
        Console.WriteLine($"Restored {result.Statuses} statuses into {folder}.");

        var omissions = result.Omissions ?? GuessOmissions(folder);
        if (omissions.Count > 0)
        {
            Console.WriteLine("These are not in the backup, and must be set again:");
            foreach (var omission in omissions)
            {
                Output.PrintLine($"- {omission}");
            }
        }

        foreach (var obstacle in FindObstacles(folder))
        {
            Output.PrintLine($"The server will not start until this is fixed: {obstacle}");
        }

        if (Environment.GetEnvironmentVariable("SUDO_USER") is not null && FileOwners.BelongsToRoot(folder))
        {
            Console.WriteLine($"The folder belongs to root; to serve it as another user: chown -R USER \"{folder}\"");
        }
    }

    private static RestoreResult Restore(string archive, string folder)
    {
        using var interruption = new Interruption();
        try
        {
            return BackupArchive.Restore(archive, folder, interruption.Token);
        }
        catch (OperationCanceledException)
        {
            throw new RefusedException("The restore was interrupted, so nothing was restored.");
        }
    }

    private static List<string> GuessOmissions(string folder)
    {
        const string Variables = "Any settings that the environment gave";
        const string Secrets = "Any owner password, tokens, webhooks, logins of sources and MetricsUrl";
        var hasSecrets = Directory.Exists(Path.Combine(folder, "keys"));
        return hasSecrets ? [Variables] : [Secrets, Variables];
    }

    /// <summary>What would stop a start in this environment, a sentence each.</summary>
    private static List<string> FindObstacles(string folder)
    {
        try
        {
            var options = new StartOptions { DataFolder = folder, Environment = StartOptions.ProcessEnvironment() };
            var scripts = ServerConfiguration.Load(options).FilterScripts;
            var missing = scripts.Select(script => Path.GetFullPath(script, folder)).Where(path => !File.Exists(path));
            return [.. missing.Select(path => $"The filter script {path} does not exist.")];
        }
        catch (RefusedException refusal)
        {
            return [refusal.Message];
        }
    }
}
