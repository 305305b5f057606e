using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Makes an item's body from text, from HTML, or from what may be either.</summary>
internal static partial class FeedBodies
{
    public static FeedBody? Plain(string? text) =>
        string.IsNullOrWhiteSpace(text) ? null : new FeedBody(text.Trim(), IsHtml: false);

    public static FeedBody? Html(string? html, Uri? baseAddress) =>
        string.IsNullOrWhiteSpace(html) ? null : new FeedBody(html.Trim(), IsHtml: true, baseAddress);

    /// <summary>A body that may be either. Plain text keeps its lines, without the document's indentation.</summary>
    public static FeedBody? Guess(string text, Uri? baseAddress) =>
        AnyMarkup().IsMatch(text)
            ? Html(text, baseAddress)
            : Plain(string.Join('\n', new EntityDecoder().Decode(text).Split('\n', StringSplitOptions.TrimEntries)));

    [GeneratedRegex(
        @"</[a-z][\w:-]*\s*>|<(br|hr|p|li|div|b|i)\s*/?>|<[a-z][a-z0-9]*\s+[a-z-]+\s*=|<(img|script|iframe|svg)\b|<!--",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex AnyMarkup();
}
