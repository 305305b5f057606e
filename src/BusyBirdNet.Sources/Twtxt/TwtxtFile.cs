using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>A twtxt file's metadata and posts.</summary>
/// <param name="Twts">Newest first, whatever the file's order.</param>
internal sealed partial record TwtxtFile(ILookup<string, string> Metadata, IReadOnlyList<Twt> Twts)
{
    private const int SniffLength = 64 * 1024;

    private const string CarriageReturns = @"(?<!\r)\r+";
    private const string StartOfCommentOrPost = "# |[0-9]{4}-[0-9]{2}-[0-9]{2}T";

    /// <summary>The address that its twt hashes are made from, if it gives one.</summary>
    public string? Url => Metadata["url"].FirstOrDefault();

    public string? Nick => FeedText.Line(Metadata["nick"].FirstOrDefault());

    public string? Avatar => Metadata["avatar"].FirstOrDefault();

    /// <summary>How long its author asks readers to wait between two reads, from <c># refresh = seconds</c>.</summary>
    public TimeSpan? Refresh
    {
        get
        {
            var value = Metadata["refresh"].FirstOrDefault();
            var isNumber = int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds);
            return isNumber ? TimeSpan.FromSeconds(seconds) : null;
        }
    }

    /// <summary>The name of the file with older posts, from a line such as <c># prev = hash name</c>.</summary>
    public string? Archive
    {
        get
        {
            var parts = Metadata["prev"].FirstOrDefault()?.Split(' ', 2, StringSplitOptions.TrimEntries);
            return parts is [_, var name] ? name : null;
        }
    }

    /// <summary>The addresses that it gives for itself, less home pages and those left from a template.</summary>
    public IEnumerable<string> PlausibleUrls => Metadata["url"].Where(IsPlausibleUrl);

    public static string Decode(FetchResponse response) => Decode(response.Body, response.Charset);

    /// <summary>
    /// The text, with <c>\n</c> for line ends. A stray carriage return stays in its post: it ends a line only before
    /// the start of another line, or in a file that has no other line ends.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string? charset)
    {
        var text = Charsets.Decode(bytes, charset, loneReturn: '\r');
        return text.Contains('\n') ? LineEndingReturn().Replace(text, "\n") : text.Replace('\r', '\n');
    }

    /// <summary>Whether the first lines are those of a twtxt file.</summary>
    public static bool Resembles(string text)
    {
        // An XML or JSON feed may quote a twtxt file, but it starts differently.
        if (text.AsSpan().TrimStart() is ['<' or '{' or '[', ..])
        {
            return false;
        }

        var head = Parse(text[..Math.Min(text.Length, SniffLength)]);
        return head.Twts.Count > 0 || head.Metadata.Contains("nick");
    }

    /// <param name="text">With <c>\n</c> for line ends. U+2028 is a break within a post.</param>
    public static TwtxtFile Parse(string text)
    {
        var linesByIsComment = text.Split('\n').ToLookup(IsComment);
        var metadata = ParseMetadata(linesByIsComment[true]);
        var twts = linesByIsComment[false].Select(Twt.Parse).OfType<Twt>();

        // Of two posts with the same time, the later line counts as the newer.
        return new TwtxtFile(metadata, [.. twts.Reverse().OrderByDescending(twt => twt.Time)]);
    }

    public static bool IsComment(string line) => line.AsSpan().TrimStart().StartsWith('#');

    private static ILookup<string, string> ParseMetadata(IEnumerable<string> comments)
    {
        var fields = comments.Select(line => MetadataField().Match(line)).Where(field => field.Success);
        return fields.ToLookup(
            field => field.Groups["key"].Value,
            field => field.Groups["value"].Value.Trim(),
            StringComparer.OrdinalIgnoreCase
        );
    }

    private static bool IsPlausibleUrl(string url)
    {
        if (WebAddress.Parse(url) is not { } address)
        {
            return false;
        }

        var isHomePage = address.AbsolutePath.EndsWith('/');
        var isFromTemplate = address.Host is "example.com" or "example.org";
        return !isHomePage && !isFromTemplate;
    }

    [GeneratedRegex($@"{CarriageReturns}(\n|\z|(?={StartOfCommentOrPost}))")]
    private static partial Regex LineEndingReturn();

    // Matches "# key = value".
    [GeneratedRegex(@"^\s*#+\s*(?<key>[\w-]+)\s*=\s*(?<value>\S.*)$", RegexOptions.ExplicitCapture)]
    private static partial Regex MetadataField();
}
