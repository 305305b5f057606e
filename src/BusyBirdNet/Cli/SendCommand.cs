using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Cli;

/// <summary>
/// <c>send</c>: a subcommand for each action that a network declares, and those that read with an account.
/// </summary>
internal static class SendCommand
{
    private static readonly Argument<string> KeyArgument = new("KEY");

    public static Command Create()
    {
        var command = ServerCommands.Create(
            "send",
            "Posts, replies, likes and more, with the accounts that the sources hold."
        );

        var accounts = new Command("accounts", "Lists the accounts and what each can do.");
        accounts.SetServerAction(ListAccountsAsync, SendOutput.FormatAccounts);
        command.Add(accounts);

        var verbs = SourceTypes.All.SelectMany(kind => kind.Abilities?.Verbs ?? []).Distinct().Order();
        foreach (var verb in verbs)
        {
            command.Add(new SendVerbCommand(verb).Create());
        }

        var show = CreateCommandForPost("show", "Reads one post from its network.");
        show.SetServerAction(ShowAsync, SendOutput.FormatPost);
        command.Add(show);

        var thread = CreateCommandForPost("thread", "Lists a conversation, from what is stored and from its network.");
        thread.SetServerAction(GetThreadAsync, SendOutput.FormatThread);
        command.Add(thread);

        var result = new Command("result", "Says how the send of a key went.") { KeyArgument };
        result.SetServerAction(GetResultAsync, SendOutput.FormatResults);
        command.Add(result);

        return command;
    }

    private static Command CreateCommandForPost(string name, string description) =>
        new(name, description) { SendOptions.Status, SendOptions.Remote, SendOptions.Timeline, SendOptions.Account };

    private static Task<JsonElement> ListAccountsAsync(ParseResult parsed, ServerClient server) =>
        server.GetAsync("api/accounts");

    private static Task<JsonElement> ShowAsync(ParseResult parsed, ServerClient server) =>
        server.GetAsync(WithPostQuery("api/post", parsed));

    private static Task<JsonElement> GetThreadAsync(ParseResult parsed, ServerClient server) =>
        server.GetAsync(WithPostQuery("api/thread", parsed));

    private static Task<JsonElement> GetResultAsync(ParseResult parsed, ServerClient server) =>
        server.GetAsync($"api/sends/{Uri.EscapeDataString(parsed.GetRequiredValue(KeyArgument))}");

    private static string WithPostQuery(string path, ParseResult parsed)
    {
        var post = SendOptions.ReadPostName(parsed);
        var query = new Dictionary<string, string?>
        {
            ["timeline"] = post.Timeline,
            ["status"] = post.Status,
            ["on"] = SendOptions.FirstAccount(parsed),
            ["id"] = post.Id,
        };
        return QueryHelpers.AddQueryString(path, query);
    }
}
