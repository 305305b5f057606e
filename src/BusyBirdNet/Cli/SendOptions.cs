using System.CommandLine;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Cli;

/// <summary>The arguments by which the subcommands of <c>send</c> name a post and an account.</summary>
internal static class SendOptions
{
    public static Argument<string> Status { get; } =
        new("STATUS") { Description = "The id of a stored status, as busybird list shows it" };

    public static Option<bool> Remote { get; } =
        new("--remote") { Description = "STATUS is the network's own id, on the server of the first account" };

    public static Option<string?> Timeline { get; } =
        new("--timeline") { Description = "Where the status is [default: any]", HelpName = "NAME" };

    public static Option<string[]> Account { get; } =
        new("--account", "-a")
        {
            Description = "An id, handle or type; may be repeated [default: the status's, or the only one]",
            HelpName = "ACCOUNT",
        };

    public static string? FirstAccount(ParseResult parsed) => parsed.GetValue(Account)?.FirstOrDefault();

    public static PostName ReadPostName(ParseResult parsed)
    {
        if (parsed.GetValue(Remote))
        {
            return new PostName(On: FirstAccount(parsed), Id: parsed.GetValue(Status));
        }

        return new PostName(Timeline: parsed.GetValue(Timeline), Status: parsed.GetValue(Status));
    }
}
