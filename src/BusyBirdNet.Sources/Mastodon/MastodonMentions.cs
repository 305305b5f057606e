using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>On Mastodon a reply reaches those whom its text mentions, and not those of the post it answers.</summary>
internal static class MastodonMentions
{
    /// <summary>Mentions the post's author and all whom it mentions, but for the user and those in the text.</summary>
    public static string ReplyPrefix(Profile profile, JsonElement status, string text)
    {
        var host = status.Original().Address("server")?.Authority;
        var covered = Handles.MentionedIn(text).Append(profile.Handle ?? "").Select(handle => Shorten(handle, host));
        var missing = ParticipantsOf(status, profile)
            .ExceptBy(covered, handle => Shorten(handle, host), StringComparer.OrdinalIgnoreCase);
        return string.Concat(missing.Select(handle => $"@{handle} "));
    }

    public static bool MentionsAnother(string text, Profile profile, string host)
    {
        var mentioned = Handles
            .MentionedIn(text)
            .Select(handle => Shorten(handle, host))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (profile.Handle is null)
        {
            // Any one of them may be the user.
            return mentioned.Count > 1;
        }

        mentioned.Remove(Shorten(profile.Handle, host));
        return mentioned.Count > 0;
    }

    private static IEnumerable<string> ParticipantsOf(JsonElement status, Profile profile)
    {
        var mentioned = status.Field("entities").Items("user_mentions").Where(IsListedByServer);
        var author = status.Field("user");
        var isOwn = profile.UserId is not null && author.Text("id") == profile.UserId;
        var users = isOwn ? mentioned : mentioned.Prepend(author);
        return users.Select(user => user.Text("screen_name")).OfType<string>().Where(Handles.IsValid);
    }

    // A link whose label only looks like a mention must not bring a stranger of that name into the conversation.
    private static bool IsListedByServer(JsonElement mention) =>
        mention.Text("id") is not null || mention.Field("indices").IsAbsent();

    /// <summary>A user of the account's own server may be written with that server or without.</summary>
    private static string Shorten(string handle, string? host)
    {
        var suffix = $"@{host}";
        return handle.EndsWith(suffix, StringComparison.OrdinalIgnoreCase) ? handle[..^suffix.Length] : handle;
    }
}
