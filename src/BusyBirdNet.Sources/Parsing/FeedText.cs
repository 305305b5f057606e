using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Tidies the texts of a feed, which seldom say whether they are HTML.</summary>
internal static partial class FeedText
{
    private const int MaxLineLength = 1000;

    /// <summary>Plain text on one line, or null if there is none.</summary>
    public static string? Line(string? text) =>
        string.IsNullOrWhiteSpace(text) ? null : Spaces().Replace(Excerpt.Line(text.Trim(), MaxLineLength), " ").Trim();

    /// <summary>As <see cref="Line"/>, for text that may hold markup or be escaped twice. <c>Vec&lt;T&gt;</c> is neither.</summary>
    public static string? LineOfMarkup(string? text)
    {
        text = text?[..Math.Min(text.Length, 20 * MaxLineLength)];
        return Line(
            text is null ? null
            : InlineMarkup().IsMatch(text) ? SafeHtml.Read(text, null).Text
            : new EntityDecoder().Decode(text)
        );
    }

    /// <summary>The name in <c>ann@example.org (Ann)</c> or <c>Ann &lt;ann@example.org&gt;</c>.</summary>
    public static string? Person(string? text) =>
        LineOfMarkup(text) is { } line
            ? NameBesideMail().Match(line) is { Success: true } match
                ? match.Groups["name"].Value.Trim('"', ' ')
                : line
            : null;

    public static string? Language(string? text) =>
        text?.Trim().Replace('_', '-') is { } tag && LanguageTag().IsMatch(tag) ? tag : null;

    [GeneratedRegex("[ \u00A0]+")]
    private static partial Regex Spaces();

    [GeneratedRegex(
        @"</(a|b|i|u|s|em|strong|span|code|tt|sub|sup|small|big|font|p|div|cite|abbr|mark|q|del|ins|kbd|var|h[1-6])>|<br\s*/>|\S<br>|<img\s+\w+=",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex InlineMarkup();

    [GeneratedRegex(
        @"^[^\s@]+@\S+\s*\((?<name>.+)\)$|^(?<name>[^<(]+)[<(][^\s@]+@\S+[>)]$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex NameBesideMail();

    [GeneratedRegex("^[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,4}$")]
    private static partial Regex LanguageTag();
}
