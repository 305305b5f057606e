using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Makes an item's body from text, from HTML, or from what may be either.</summary>
internal static partial class FeedBodies
{
    // The signs of HTML. A lone word in angle brackets, as in List<T>, is not one.
    private const string EndTag = @"</[a-z][\w:-]*\s*>";
    private const string CommonBareTag = @"<(br|hr|p|li|div|b|i)\s*/?>";
    private const string TagWithAttribute = @"<[a-z][a-z0-9]*\s+[a-z-]+\s*=";
    private const string EmbeddingTag = @"<(img|script|iframe|svg)\b";
    private const string CommentStart = "<!--";

    public static FeedBody? FromText(string? text) =>
        string.IsNullOrWhiteSpace(text) ? null : new FeedBody(text.Trim(), IsHtml: false);

    public static FeedBody? FromHtml(string? html, Uri? baseAddress) =>
        string.IsNullOrWhiteSpace(html) ? null : new FeedBody(html.Trim(), IsHtml: true, baseAddress);

    public static FeedBody? FromTextOrHtml(string content, Uri? baseAddress)
    {
        if (AnyMarkup().IsMatch(content))
        {
            return FromHtml(content, baseAddress);
        }

        // Plain text keeps its lines, without the document's indentation.
        var lines = new EntityDecoder().Decode(content).Split('\n', StringSplitOptions.TrimEntries);
        return FromText(string.Join('\n', lines));
    }

    [GeneratedRegex(
        $"{EndTag}|{CommonBareTag}|{TagWithAttribute}|{EmbeddingTag}|{CommentStart}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex AnyMarkup();
}
