using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>What each field of a query means. A bad value is a <see cref="FormatException"/>, which the parser gives its place.</summary>
public static partial class QueryTerms
{
    internal static readonly string[] Fields =
    [
        "from",
        "mention",
        "tag",
        "domain",
        "source",
        "title",
        "lang",
        "has",
        "is",
        "level",
        "before",
        "after",
    ];

    /// <summary>A term as a query writes it, whatever the value holds.</summary>
    public static string Write(string field, string value) =>
        value.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '_' or '@' or '-')
            ? $"{field}:{value}"
            : $"{field}:\"{NeedsEscape().Replace(value, @"\$0")}\"";

    internal static Query Make(string field, string value, bool quoted) =>
        (field, value.ToLowerInvariant()) switch
        {
            ("", ['@', _, ..]) when !quoted => Make("mention", value, false),
            ("", ['#', _, ..]) when !quoted => Make("tag", value, false),
            (_, "") => throw new FormatException(
                field == "" ? "a word is missing here" : $"{field}: needs a value, with no space before it"
            ),
            ("" or "title", _) => Folding.Spaced(value) is { Length: > 1 } words
                ? new Phrase(words, field == "title")
                : throw new FormatException("there is no word in this; a /regex/ finds punctuation"),
            ("has", "media" or "link") or ("is", "reply" or "repost") => new Facet(field, Facets.Normal(value)),
            ("has", _) => throw new FormatException("has: takes media or link"),
            ("is", "starred") => new State(entry => entry.IsStarred),
            ("is", "pinned") => new State(entry => entry.Pin != PinColor.None),
            ("is", "acked" or "read") => new State(entry => entry.IsAcked),
            ("is", "unacked" or "unread") => new State(entry => !entry.IsAcked),
            ("is", _) => throw new FormatException("is: takes reply, repost, starred, pinned, acked or unacked"),
            ("level", _) => Level(value),
            ("before" or "after", _) => Interval.Parse(value) is not null
            || StatusTime.Parse(value, NodaTime.DateTimeZone.Utc) is not null
                ? new Dated(value, field == "before")
                : throw new FormatException($"{field}: takes a date such as 2026-03-04, or an age such as 7d"),
            ("domain", _) => new Facet(
                field,
                Facets.Normal(WebAddress.Parse(value)?.Host ?? value.TrimStart('*', '.').TrimEnd('/', '.'))
            ),
            _ => new Facet(field, Facets.Normal(value)),
        };

    internal static Query Regex(string pattern, bool inTitle)
    {
        // The text is folded, so the pattern's own letters are too. Its ASCII is syntax, and stays.
        var folded = NotAscii()
            .Replace(pattern, letters => System.Text.RegularExpressions.Regex.Escape(Folding.Fold(letters.Value)));
        try
        {
            const RegexOptions Options =
                RegexOptions.NonBacktracking
                | RegexOptions.IgnoreCase
                | RegexOptions.CultureInvariant
                | RegexOptions.Multiline;
            return new Pattern(
                new Regex(
                    pattern.Length > 0 ? folded : throw new FormatException("this regex is empty"),
                    Options,
                    TimeSpan.FromSeconds(1)
                ),
                inTitle
            );
        }
        catch (RegexParseException fault)
        {
            throw new FormatException(
                $"this regex is not valid ({WordStart().Replace(fault.Error.ToString(), " ").ToLowerInvariant()})"
            );
        }
        catch (NotSupportedException)
        {
            throw new FormatException(
                "a regex must run in linear time, so it cannot look around, refer back or repeat thousands of times"
            );
        }
    }

    private static State Level(string value)
    {
        var number = value.TrimStart('<', '>', '=');
        return (
            value[..^number.Length],
            int.TryParse(number, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var level)
        ) switch
        {
            ("" or "=", true) => new State(entry => entry.Level == level),
            (">=", true) => new State(entry => entry.Level >= level),
            (">", true) => new State(entry => entry.Level > level),
            ("<=", true) => new State(entry => entry.Level <= level),
            ("<", true) => new State(entry => entry.Level < level),
            _ => throw new FormatException("level: takes a number, as in level:2 or level:>=1"),
        };
    }

    [GeneratedRegex(@"[^\x00-\x7F]+")]
    private static partial Regex NotAscii();

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordStart();

    [GeneratedRegex("[\\\\\"“”„]")]
    private static partial Regex NeedsEscape();
}
