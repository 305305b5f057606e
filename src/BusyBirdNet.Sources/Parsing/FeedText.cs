using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Tidies the short texts of a feed, which seldom say whether they are HTML.</summary>
internal static partial class FeedText
{
    private const int MaxLineLength = 1000;
    private const int MaxMarkupLength = 20 * MaxLineLength;

    // The signs of HTML in a title. A lone start tag is not one, as titles about programming mention them.
    private const string InlineEndTag =
        "</(a|b|i|u|s|em|strong|span|code|tt|sub|sup|small|big|font|p|div|cite|abbr|mark|q|del|ins|kbd|var|h[1-6])>";
    private const string LineBreak = @"<br\s*/>|\S<br>";
    private const string Image = @"<img\s+\w+=";

    private const string MailAddress = @"[^\s@]+@\S+";
    private const string MailThenName = $@"^{MailAddress}\s*\((?<name>.+)\)$";
    private const string NameThenMail = $"^(?<name>[^<(]+)[<(]{MailAddress}[>)]$";

    /// <summary>Plain text on one line, or null if there is none.</summary>
    public static string? Line(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        var line = Excerpt.Line(text.Trim(), MaxLineLength);
        return Spaces().Replace(line, " ").Trim();
    }

    /// <summary>
    /// As <see cref="Line"/>, for text that may hold markup or be escaped twice. <c>Vec&lt;T&gt;</c> is neither.
    /// </summary>
    public static string? LineOfMarkup(string? text)
    {
        if (text is null)
        {
            return null;
        }

        text = text[..Math.Min(text.Length, MaxMarkupLength)];
        return ToLine(text, isMarkup: InlineMarkup().IsMatch(text) || FormulaEnd().IsMatch(text));
    }

    /// <summary>As <see cref="LineOfMarkup"/>, but blind to formulas. Null if the text has none.</summary>
    public static string? LineWithoutFormulas(string text)
    {
        if (!FormulaTag().IsMatch(text))
        {
            return null;
        }

        text = text[..Math.Min(text.Length, MaxMarkupLength)];
        var isMarkup = InlineMarkup().IsMatch(text);
        return ToLine(isMarkup ? FormulaTag().Replace(text, "") : text, isMarkup);
    }

    /// <summary>The name in <c>ann@example.org (Ann)</c> or <c>Ann &lt;ann@example.org&gt;</c>, or else all.</summary>
    public static string? PersonName(string? text)
    {
        if (LineOfMarkup(text) is not { } line)
        {
            return null;
        }

        var match = NameBesideMail().Match(line);
        return match.Success ? match.Groups["name"].Value.Trim('"', ' ') : line;
    }

    /// <summary>A language tag such as <c>en-GB</c>, or null if the text is not one.</summary>
    public static string? Language(string? text)
    {
        var tag = text?.Trim().Replace('_', '-');
        return tag is not null && LanguageTag().IsMatch(tag) ? tag : null;
    }

    private static string? ToLine(string text, bool isMarkup) =>
        Line(isMarkup ? SafeHtml.Read(text, null).Text : new EntityDecoder().Decode(text));

    [GeneratedRegex(@"</(\w+:)?math>", RegexOptions.IgnoreCase)]
    private static partial Regex FormulaEnd();

    [GeneratedRegex(
        @"</?(sub|sup|(\w+:)?(math|mrow|mfrac|msqrt|mroot|msub|msup|msubsup))\b[^<>]*>",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex FormulaTag();

    [GeneratedRegex("[ \u00A0]+")]
    private static partial Regex Spaces();

    [GeneratedRegex($"{InlineEndTag}|{LineBreak}|{Image}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex InlineMarkup();

    [GeneratedRegex($"{MailThenName}|{NameThenMail}", RegexOptions.ExplicitCapture)]
    private static partial Regex NameBesideMail();

    [GeneratedRegex("^[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,4}$")]
    private static partial Regex LanguageTag();
}
