using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.GoogleReader;

/// <summary>The names of streams: states, labels and feeds.</summary>
internal static partial class StreamIds
{
    public const string StatePrefix = "user/-/state/com.google/";
    public const string ReadingList = StatePrefix + "reading-list";
    public const string Read = StatePrefix + "read";
    public const string Unread = StatePrefix + "unread";
    public const string KeptUnread = StatePrefix + "kept-unread";
    public const string Starred = StatePrefix + "starred";
    public const string LabelPrefix = "user/-/label/";
    public const string FeedPrefix = "feed/";

    /// <summary>An app may write the user's id in place of the dash.</summary>
    public static string Normalize(string id) => UserPart().Replace(id, "user/-/");

    public static string OfLabel(string name) => LabelPrefix + name;

    public static string OfLevel(int level) =>
        string.Create(CultureInfo.InvariantCulture, $"{LabelPrefix}Level {level} and up");

    /// <summary>The name in a label's id. Some apps send the bare name.</summary>
    public static string LabelName(string id) => WithoutPrefix(Normalize(id), LabelPrefix);

    /// <summary>The id or the address in a feed's stream id.</summary>
    public static string FeedKey(string id) => WithoutPrefix(id, FeedPrefix);

    /// <summary>The level that a label's name stands for, or null if it is no such name.</summary>
    public static int? LevelOf(string name)
    {
        var digits = LevelName().Match(name).Groups["level"].ValueSpan;
        return int.TryParse(digits, CultureInfo.InvariantCulture, out var level) ? level : null;
    }

    private static string WithoutPrefix(string id, string prefix) =>
        id.StartsWith(prefix, StringComparison.Ordinal) ? id[prefix.Length..] : id;

    [GeneratedRegex("^user/[^/]+/")]
    private static partial Regex UserPart();

    [GeneratedRegex("^Level[ +](?<level>-?[0-9]+)[ +]and[ +]up$")]
    private static partial Regex LevelName();
}
