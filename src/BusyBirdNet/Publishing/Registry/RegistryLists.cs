using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>The lines of a registry's replies, newest first.</summary>
internal sealed partial class RegistryLists(
    RegistrySettings settings,
    IStatusStore store,
    RegisteredUsers users,
    TimeProvider clock
)
{
    private const int MaxNickLength = 64;
    private const int PostOverheadBytes = 150;

    private readonly NewestStatuses<Post> newest = new(store, ToPost, SizeOf);
    private readonly DateTimeOffset startedAt = clock.GetUtcNow();

    public static bool Mentions(string text, string url)
    {
        var mentionedUrls = Mention().Matches(text).Select(mention => WithoutScheme(mention.Groups["url"].Value));
        return mentionedUrls.Contains(WithoutScheme(url), StringComparer.OrdinalIgnoreCase);
    }

    public static bool HasTag(string text, string tag)
    {
        var tags = Tag().Matches(text).Select(match => match.Groups["tag"].Value);
        return tags.Contains(tag.TrimStart('#'), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The users whose nick or address contains the search text.</summary>
    public IEnumerable<string> ListUsers(Timeline timeline, string search) =>
        users.In(timeline).Where(user => Matches(user, search)).OrderByDescending(RegisteredAt).Select(FormatUser);

    /// <summary>Each post is credited to the file that it was read from, whatever address that file claims.</summary>
    public IEnumerable<string> ListPosts(Timeline timeline, Func<string, bool> matchesText)
    {
        var usersBySource = users.In(timeline).ToDictionary(user => user.SourceId);
        return newest
            .List(timeline.Id, timeline.Settings.Threshold)
            .Where(post => post.Text.Length > 0 && usersBySource.ContainsKey(post.SourceId) && matchesText(post.Text))
            .Select(post => FormatPost(post, usersBySource[post.SourceId]));
    }

    private static bool Matches(RegisteredUser user, string search) =>
        user.Nick.Contains(search, StringComparison.OrdinalIgnoreCase)
        || user.Url.Contains(search, StringComparison.OrdinalIgnoreCase);

    private static Post ToPost(Status status)
    {
        var json = status.ToElement();
        var busybird = json.Field("busybird");
        var sourceId = busybird.Field("source").Text("id") ?? "";
        var time = DateTimeOffset.FromUnixTimeSeconds(status.Entry.CreatedAt);
        if (json.IsPrivate())
        {
            return new Post(sourceId, time, "");
        }

        var text = busybird.Field("original").Text("twt") ?? json.Text("text") ?? "";
        return new Post(sourceId, time, TwtxtWriter.ToOneLine(text));
    }

    private static int SizeOf(Post post) => (sizeof(char) * post.Text.Length) + PostOverheadBytes;

    private static string FormatTime(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    // A source that the owner added may take its nick from the file, so the nick can hold anything.
    private static string SafeNick(RegisteredUser user) =>
        ForbiddenInNick().Replace(Excerpt.Line(user.Nick, MaxNickLength), "_");

    private static string WithoutScheme(string url) => url[(url.IndexOf(':') + 1)..];

    [GeneratedRegex(@"[\s<>]")]
    private static partial Regex ForbiddenInNick();

    // Matches @<nick url> and @<url>.
    [GeneratedRegex(@"@<([^<>\s]{1,200} +)?(?<url>[^<>\s]{1,2000})>", RegexOptions.ExplicitCapture)]
    private static partial Regex Mention();

    // Matches #tag and #<tag url>, but not a # inside a word, an address or an HTML entity.
    [GeneratedRegex(@"(?<![\w/&])#<?(?<tag>\w[\w-]*)", RegexOptions.ExplicitCapture)]
    private static partial Regex Tag();

    private DateTimeOffset RegisteredAt(RegisteredUser user) => user.Since ?? startedAt;

    private string FormatUser(RegisteredUser user)
    {
        var nick = SafeNick(user);
        var time = FormatTime(RegisteredAt(user));
        return settings.Format == RegistryFormat.Current
            ? $"{nick}\t{user.Url}\t{time}"
            : $"<@{nick} {user.Url}>\t{time}\t{nick}";
    }

    private string FormatPost(Post post, RegisteredUser user)
    {
        var nick = SafeNick(user);
        var author = settings.Format == RegistryFormat.Current ? $"{nick}\t{user.Url}" : $"@<{nick} {user.Url}>";
        return $"{author}\t{FormatTime(post.Time)}\t{post.Text}";
    }

    /// <param name="Text">Empty for a private post, which is never listed.</param>
    private sealed record Post(string SourceId, DateTimeOffset Time, string Text);
}
