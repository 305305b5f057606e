using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Sending;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Cli;

/// <summary><c>send</c>: a subcommand for each action that a network declares, and those that read with an account.</summary>
internal static class SendCommand
{
    public static Argument<string> StatusArgument { get; } =
        new("STATUS") { Description = "The id of a stored status, as busybird list shows it" };

    public static Option<bool> RemoteOption { get; } =
        new("--remote") { Description = "STATUS is the network's own id, on the server of the first account" };

    public static Option<string?> TimelineOption { get; } =
        new("--timeline") { Description = "Where the status is [default: any]", HelpName = "NAME" };

    public static Option<string[]> AccountOption { get; } =
        new("--account", "-a")
        {
            Description = "An id, handle or type; may be repeated [default: the status's, or the only one]",
            HelpName = "ACCOUNT",
        };

    public static Command Create()
    {
        var command = Output.ServerCommand(
            "send",
            "Posts, replies, likes and more, with the accounts that the sources hold."
        );
        command.Add(
            new Command("accounts", "Lists the accounts and what each can do.").Asks(
                (_, server) => server.GetAsync("api/accounts"),
                all =>
                    all.EnumerateArray()
                        .SelectMany(AccountLines)
                        .DefaultIfEmpty(
                            "There is no account; give a source its login, or set Twtxt.Nick in the configuration."
                        )
            )
        );
        foreach (var verb in SourceTypes.All.SelectMany(kind => kind.Abilities?.Verbs ?? []).Distinct().Order())
        {
            command.Add(new SendAction(verb).Create());
        }

        command.Add(
            Reading("show", "Reads one post from its network.", "api/post", reply =>
                Output.Status(reply.Field("status"))
            )
        );
        command.Add(
            Reading(
                "thread",
                "Lists a conversation, from what is stored and from its network.",
                "api/thread",
                ThreadLines
            )
        );

        var key = new Argument<string>("KEY");
        command.Add(
            new Command("result", "Says how the send of a key went.") { key }.Asks(
                (parsed, server) => server.GetAsync($"api/sends/{Uri.EscapeDataString(parsed.GetRequiredValue(key))}"),
                SendAction.ResultLines
            )
        );
        return command;
    }

    public static PostName NameOfPost(ParseResult parsed) =>
        parsed.GetValue(RemoteOption)
            ? new(On: parsed.GetValue(AccountOption)?.FirstOrDefault(), Id: parsed.GetValue(StatusArgument))
            : new(parsed.GetValue(TimelineOption), parsed.GetValue(StatusArgument));

    private static Command Reading(
        string name,
        string description,
        string path,
        Func<JsonElement, IEnumerable<string>> lines
    ) =>
        new Command(name, description) { StatusArgument, RemoteOption, TimelineOption, AccountOption }.Asks(
            (parsed, server) =>
            {
                var post = NameOfPost(parsed);
                return server.GetAsync(
                    QueryHelpers.AddQueryString(
                        path,
                        new Dictionary<string, string?>
                        {
                            ["timeline"] = post.Timeline,
                            ["status"] = post.Status,
                            ["on"] = parsed.GetValue(AccountOption)?.FirstOrDefault(),
                            ["id"] = post.Id,
                        }
                    )
                );
            },
            lines
        );

    private static IEnumerable<string> ThreadLines(JsonElement reply) =>
        reply
            .Items("statuses")
            .SelectMany(Output.Status)
            .Concat(reply.Text("problem") is { } problem ? [$"More could not be read: {problem}"] : []);

    private static IEnumerable<string> AccountLines(JsonElement account) =>
        [
            $"{account.Text("id")}  {account.Text("type"), -11}  {account.Text("name")}{(account.Text("limit") is { } limit ? $"  (up to {limit})" : "")}",
            $"    {string.Join(", ", account.Items("actions").Select(action => action.Text()))}",
        ];
}
