using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary>
/// <c>token create</c>, <c>list</c> and <c>revoke</c>. They work on the data folder, or through <c>/api/tokens</c>
/// when a server is named.
/// </summary>
internal static class TokenCommand
{
    private static readonly Argument<string> NameArgument = new("NAME") { Description = "What it is for" };
    private static readonly Argument<string> IdOrNameArgument = new("ID_OR_NAME");

    private static readonly Option<string?> ScopeOption = new("--scope")
    {
        Description = "Each takes in read, and admin takes in write; only send and call use accounts [default: read]",
        HelpName = "read|write|admin|send|call",
    };

    private static readonly Option<string[]> TimelinesOption = new("--timeline")
    {
        Description = "Limits it to this timeline; may be repeated",
        HelpName = "NAME",
    };

    private static readonly Option<int?> ThresholdOption = new("--threshold")
    {
        Description = "An app that logs in with it gets only this level and above",
        HelpName = "LEVEL",
    };

    public static Command Create()
    {
        var create = new Command("create", "Makes a token and prints it, this once.")
        {
            NameArgument,
            ScopeOption,
            TimelinesOption,
            ThresholdOption,
        };
        create.SetAction(CreateTokenAsync);

        var list = new Command("list", "Lists the tokens, without their secrets.");
        list.SetAction(ListAsync);

        var revoke = new Command("revoke", "Ends a token at once.") { IdOrNameArgument };
        revoke.SetAction(RevokeAsync);

        return new Command("token", "Makes, lists and revokes the tokens that scripts and apps use.")
        {
            ServerClient.ServerOption,
            ServerClient.TokenOption,
            create,
            list,
            revoke,
        };
    }

    private static async Task CreateTokenAsync(ParseResult parsed)
    {
        var values = new
        {
            Name = parsed.GetValue(NameArgument),
            Scope = parsed.GetValue(ScopeOption),
            Timelines = parsed.GetValue(TimelinesOption),
            Threshold = parsed.GetValue(ThresholdOption),
        };
        var request = SettingsBinder.Bind<TokenRequest>(JsonSerializer.SerializeToElement(values));
        var created = await InFolderOrOnServerAsync(
            parsed,
            tokens => tokens.Create(request),
            HttpMethod.Post,
            "api/tokens",
            request
        );
        Console.WriteLine(created.Token);
    }

    private static async Task ListAsync(ParseResult parsed)
    {
        var all = await InFolderOrOnServerAsync(parsed, tokens => tokens.All, HttpMethod.Get, "api/tokens");
        foreach (var token in all)
        {
            var scope = token.Scope.ToString().ToLowerInvariant();
            var timelines =
                token.Timelines.Count == 0 ? "all timelines" : string.Join(", ", token.Timelines.Select(Excerpt.Quote));
            var threshold = token.Threshold is null ? "" : $"  from level {token.Threshold}";
            Output.PrintLine(
                $"{token.Id}  {token.CreatedAt:yyyy-MM-dd}  {scope, -5}  {token.Name}  ({timelines}){threshold}"
            );
        }
    }

    private static async Task RevokeAsync(ParseResult parsed)
    {
        var idOrName = parsed.GetRequiredValue(IdOrNameArgument);
        var route = $"api/tokens/{Uri.EscapeDataString(idOrName)}";
        await InFolderOrOnServerAsync(parsed, RevokeInFolder, HttpMethod.Delete, route);

        // The result only stands in for the server's reply, which is not used.
        JsonElement RevokeInFolder(Tokens tokens)
        {
            tokens.Revoke(idOrName);
            return default;
        }
    }

    /// <summary>Sends the request if a server is named, and otherwise does the same in the data folder.</summary>
    private static async Task<T> InFolderOrOnServerAsync<T>(
        ParseResult parsed,
        Func<Tokens, T> inFolder,
        HttpMethod method,
        string route,
        object? body = null
    )
    {
        // A folder that is named on the command line wins over a server in the environment.
        var usesServer = parsed.GetValue(DataOption.Option) is null && ServerClient.IsServerNamed(parsed);
        using var server = usesServer ? ServerClient.From(parsed) : null;
        using var file = new AccessFile(DataOption.Folder(parsed));
        if (server is null)
        {
            return inFolder(new Tokens(file, TimeProvider.System));
        }

        return await server.SendAsync<T>(method, route, body);
    }
}
