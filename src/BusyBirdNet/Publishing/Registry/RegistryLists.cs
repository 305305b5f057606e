using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>The lines of a registry's replies, newest first.</summary>
internal sealed partial class RegistryLists(IStatusStore store, RegisteredUsers users, TimeProvider clock)
{
    private readonly NewestStatuses<Post> newest = new(store, Read, post => (2 * post.Text.Length) + 150);
    private readonly DateTimeOffset started = clock.GetUtcNow();

    public static bool Mentions(string text, string url) =>
        Mention()
            .Matches(text)
            .Any(mention => Bare(mention.Groups["url"].Value).Equals(Bare(url), StringComparison.OrdinalIgnoreCase));

    public static bool HasTag(string text, string tag) =>
        Tag()
            .Matches(text)
            .Any(found => found.Groups["tag"].Value.Equals(tag.TrimStart('#'), StringComparison.OrdinalIgnoreCase));

    public IEnumerable<string> Users(Timeline timeline, string sought) =>
        from user in users.In(timeline)
        where
            user.Nick.Contains(sought, StringComparison.OrdinalIgnoreCase)
            || user.Url.Contains(sought, StringComparison.OrdinalIgnoreCase)
        orderby user.Since ?? started descending
        select $"<@{Nick(user)} {user.Url}>\t{Stamp(user.Since ?? started)}\t{Nick(user)}";

    /// <summary>Each is put down to the file that it was read from, whatever address that file claims.</summary>
    public IEnumerable<string> Posts(Timeline timeline, Func<string, bool> wanted)
    {
        var bySource = users.In(timeline).ToDictionary(user => user.SourceId);
        return from post in newest.From(timeline.Id, timeline.Settings.Threshold)
            where post.Text.Length > 0 && bySource.ContainsKey(post.SourceId) && wanted(post.Text)
            let user = bySource[post.SourceId]
            select $"@<{Nick(user)} {user.Url}>\t{Stamp(post.Time)}\t{post.Text}";
    }

    private static Post Read(Status status)
    {
        var json = status.ToElement();
        var own = json.Field("busybird");
        var text = json.IsPrivate()
            ? ""
            : FeedFormats.AsTwt(own.Field("original").Text("twt") ?? json.Text("text") ?? "");
        return new Post(
            own.Field("source").Text("id") ?? "",
            DateTimeOffset.FromUnixTimeSeconds(status.Entry.CreatedAt),
            text
        );
    }

    private static string Stamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    // The owner's sources may take theirs from the file.
    private static string Nick(RegisteredUser user) => NotInNick().Replace(Excerpt.Line(user.Nick, 64), "_");

    private static string Bare(string url) => url[(url.IndexOf(':') + 1)..];

    [GeneratedRegex(@"[\s<>]")]
    private static partial Regex NotInNick();

    [GeneratedRegex(@"@<([^<>\s]{1,200} +)?(?<url>[^<>\s]{1,2000})>", RegexOptions.ExplicitCapture)]
    private static partial Regex Mention();

    [GeneratedRegex(@"(?<![\w/&])#<?(?<tag>\w[\w-]*)", RegexOptions.ExplicitCapture)]
    private static partial Regex Tag();

    private sealed record Post(string SourceId, DateTimeOffset Time, string Text);
}
