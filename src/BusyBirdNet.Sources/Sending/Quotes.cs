using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>A quote is a post that names another: by its id where the server has quotes, and else by a link.</summary>
internal static class Quotes
{
    /// <summary>It keeps the quoted post's warning, unless it has one of its own or an empty one.</summary>
    public static SendOperation AsPost(SendOperation quote, JsonElement quoted)
    {
        var draft = quote.Draft with { Warning = quote.Draft.Warning ?? quoted.Warning() };
        var post = quote with { Verb = Verb.Post, Id = null, Draft = draft };
        if (quote.Id is not null && quote.Profile.TakesQuotes)
        {
            return post with { QuotedId = quote.Id };
        }

        return post with
        {
            Draft = draft with { Text = $"{draft.Text} {LinkTo(quoted)}".Trim() },
        };
    }

    public static bool MayBeQuoted(JsonElement status) => status.Audience() <= Visibility.Unlisted;

    public static string? FindProblem(SendOperation post, JsonElement quoted)
    {
        if (!MayBeQuoted(quoted))
        {
            return "This post was not meant for everyone, so it cannot be quoted.";
        }

        return post.QuotedId is null && LinkTo(quoted) is null ? "This post has no address to quote it by." : null;
    }

    private static string? LinkTo(JsonElement status) => WebAddress.Parse(status.Permalink())?.AbsoluteUri;
}
