using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary>Works on the data folder, or through <c>/api/tokens</c> when a server is named.</summary>
internal static class TokenCommand
{
    public static Command Create() =>
        new("token", "Makes, lists and revokes the tokens that scripts use.")
        {
            ServerClient.ServerOption,
            ServerClient.TokenOption,
            Make(),
            List(),
            Revoke(),
        };

    private static Command Make()
    {
        var name = new Argument<string>("NAME") { Description = "What it is for" };
        var scope = new Option<string?>("--scope")
        {
            Description = "Each takes in read, and admin takes in write; only send posts to networks [default: read]",
            HelpName = "read|write|admin|send",
        };
        var timelines = new Option<string[]>("--timeline")
        {
            Description = "Limits it to this timeline; may be repeated",
            HelpName = "NAME",
        };
        var command = new Command("create", "Makes a token and prints it, this once.") { name, scope, timelines };
        command.SetAction(
            async (parsed, _) =>
            {
                var request = SettingsBinder.Bind<TokenRequest>(
                    JsonSerializer.SerializeToElement(
                        new
                        {
                            Name = parsed.GetValue(name),
                            Scope = parsed.GetValue(scope),
                            Timelines = parsed.GetValue(timelines),
                        }
                    )
                );
                Console.WriteLine(
                    (await RunAsync(parsed, tokens => tokens.Create(request), HttpMethod.Post, "", request)).Token
                );
            }
        );
        return command;
    }

    private static Command List()
    {
        var command = new Command("list", "Lists the tokens, without their secrets.");
        command.SetAction(
            async (parsed, _) =>
            {
                foreach (var token in await RunAsync(parsed, tokens => tokens.All, HttpMethod.Get, ""))
                {
                    var reach =
                        token.Timelines.Count == 0
                            ? "all timelines"
                            : string.Join(", ", token.Timelines.Select(Excerpt.Quote));
                    Console.WriteLine(
                        Excerpt.Line(
                            $"{token.Id}  {token.CreatedAt:yyyy-MM-dd}  {token.Scope.ToString().ToLowerInvariant(), -5}  {token.Name}  ({reach})",
                            1000
                        )
                    );
                }
            }
        );
        return command;
    }

    private static Command Revoke()
    {
        var which = new Argument<string>("ID_OR_NAME");
        var command = new Command("revoke", "Ends a token at once.") { which };
        command.SetAction(
            (parsed, _) =>
                RunAsync(
                    parsed,
                    tokens =>
                    {
                        tokens.Revoke(parsed.GetRequiredValue(which));
                        return default(JsonElement);
                    },
                    HttpMethod.Delete,
                    "/" + Uri.EscapeDataString(parsed.GetRequiredValue(which))
                )
        );
        return command;
    }

    private static async Task<T> RunAsync<T>(
        ParseResult parsed,
        Func<Tokens, T> inFolder,
        HttpMethod method,
        string path,
        object? body = null
    )
    {
        // A folder that is named outright wins over a server in the environment.
        using var server =
            parsed.GetValue(DataOption.Option) is null && ServerClient.IsNamed(parsed)
                ? ServerClient.From(parsed)
                : null;
        using var file = new AccessFile(DataOption.Folder(parsed));
        return server is null
            ? inFolder(new Tokens(file, TimeProvider.System))
            : await server.SendAsync<T>(method, "api/tokens" + path, body);
    }
}
