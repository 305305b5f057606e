using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Cli;

/// <summary><c>backup</c>: saves a backup that the running server makes.</summary>
internal static class BackupCommand
{
    private static readonly Argument<string> FileArgument = new("FILE") { Description = "The zip file to write" };

    private static readonly Option<bool> SecretsOption = new("--secrets")
    {
        Description = "Include logins, tokens, the password and the keys",
    };

    public static Command Create()
    {
        var command = new Command("backup", "Saves all of a running server's data, as of one moment.")
        {
            FileArgument,
            SecretsOption,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(DataOption.Option) is not null)
        {
            throw new RefusedException("A backup is made by the running server; name it with --server, not --data.");
        }

        var path = parsed.GetRequiredValue(FileArgument);
        var withSecrets = parsed.GetValue(SecretsOption);
        var route = withSecrets ? "api/backup?secrets=1" : "api/backup";
        using var server = ServerClient.From(parsed);
        try
        {
            await PrivateFiles.ReplaceAsync(path, output =>
                server.CopyAsync(HttpMethod.Post, route, null, output, cancellation)
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"{path} was not written: {error.Message}", cause: error);
        }

        Console.WriteLine(withSecrets ? $"Saved {path}, with secrets." : $"Saved {path}, without secrets.");
    }
}
