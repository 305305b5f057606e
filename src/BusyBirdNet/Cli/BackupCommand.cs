using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary><c>backup</c>: saves a backup that the running server makes.</summary>
internal static class BackupCommand
{
    private static readonly Argument<string> FileArgument = new("FILE")
    {
        Description = "The zip file to write, or - for standard output",
    };

    private static readonly Option<bool> SecretsOption = new("--secrets")
    {
        Description = "Include logins, tokens, the password and the keys",
    };

    private static readonly Option<bool> AllowDamagedOption = new("--allow-damaged")
    {
        Description = "Put a placeholder for each damaged status, instead of failing",
    };

    public static Command Create()
    {
        var command = new Command("backup", "Saves all of a running server's data, as of one moment.")
        {
            FileArgument,
            SecretsOption,
            AllowDamagedOption,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        if (parsed.GetValue(DataOption.Option) is not null)
        {
            throw new RefusedException("A backup is made by the running server; name it with --server, not --data.");
        }

        var path = parsed.GetRequiredValue(FileArgument);
        var withSecrets = parsed.GetValue(SecretsOption);
        var query = ServerCommands.BuildQuery(
            ("secrets", withSecrets ? 1 : null),
            ("allow_damaged", parsed.GetValue(AllowDamagedOption) ? 1 : null)
        );
        using var server = ServerClient.From(parsed);
        await OutputFile.WriteAsync(path, (output, cancellation) =>
            server.CopyAsync(HttpMethod.Post, $"api/backup{query}", null, output, cancellation)
        );

        if (!OutputFile.IsStandardOutput(path))
        {
            Console.WriteLine(withSecrets ? $"Saved {path}, with secrets." : $"Saved {path}, without secrets.");
        }
    }
}
