using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>
/// What each field of a query means. A bad value throws a <see cref="FormatException"/>, to which the parser adds the
/// position.
/// </summary>
public static partial class QueryTerms
{
    private const RegexOptions PatternOptions =
        RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Multiline;

    private static readonly TimeSpan PatternTimeout = TimeSpan.FromSeconds(1);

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

    /// <summary>Writes a term for a query, with quotes and escapes if the value needs them.</summary>
    public static string Write(string field, string value)
    {
        var isPlain = value.All(character => char.IsLetterOrDigit(character) || character is '.' or '_' or '@' or '-');
        if (isPlain)
        {
            return $"{field}:{value}";
        }

        var escaped = NeedsEscape().Replace(value, @"\$0");
        return $"{field}:\"{escaped}\"";
    }

    /// <param name="field">Empty for a term without a field.</param>
    internal static Query Parse(string field, string value, bool quoted)
    {
        if (value == "")
        {
            throw new FormatException(
                field == "" ? "a word is missing here" : $"{field}: needs a value, with no space before it"
            );
        }

        var mayBeShorthand = !quoted && value.Length > 1;
        return field switch
        {
            "" when mayBeShorthand && value[0] == '@' => MakeFacet("mention", value),
            "" when mayBeShorthand && value[0] == '#' => MakeFacet("tag", value),
            "" or "title" => ParsePhrase(value, inTitle: field == "title"),
            "has" => ParseHas(value),
            "is" => ParseIs(value),
            "level" => ParseLevel(value),
            "before" or "after" => ParseDate(field, value),
            "domain" => ParseDomain(value),
            _ when Reception.Fields.Contains(field) => new CountCondition(field, ParseComparison(field, value)),
            _ => MakeFacet(field, value),
        };
    }

    internal static Query ParseRegex(string pattern, bool inTitle)
    {
        if (pattern.Length == 0)
        {
            throw new FormatException("this regex is empty");
        }

        // The text is folded, so the pattern's letters are too. Its ASCII may be syntax, and stays as it is.
        var folded = NotAscii().Replace(pattern, letters => Regex.Escape(Folding.Fold(letters.Value)));
        try
        {
            return new Pattern(new Regex(folded, PatternOptions, PatternTimeout), inTitle);
        }
        catch (RegexParseException exception)
        {
            var reason = PascalCaseBoundary().Replace(exception.Error.ToString(), " ").ToLowerInvariant();
            throw new FormatException($"this regex is not valid ({reason})");
        }
        catch (NotSupportedException)
        {
            throw new FormatException(
                "a regex must run in linear time, so it cannot look around, refer back or repeat thousands of times"
            );
        }
    }

    private static Facet MakeFacet(string field, string value) => new(field, Facets.Normalize(value));

    private static Phrase ParsePhrase(string value, bool inTitle)
    {
        var words = Folding.Spaced(value);
        if (words == " ")
        {
            throw new FormatException("there is no word in this; a /regex/ finds punctuation");
        }

        return new Phrase(words, inTitle);
    }

    private static Facet ParseHas(string value) =>
        value.ToLowerInvariant() switch
        {
            "media" or "link" => MakeFacet("has", value),
            _ => throw new FormatException("has: takes media or link"),
        };

    private static Query ParseIs(string value) =>
        value.ToLowerInvariant() switch
        {
            "reply" or "repost" => MakeFacet("is", value),
            "starred" => new EntryCondition(entry => entry.IsStarred),
            "pinned" => new EntryCondition(entry => entry.Pin != PinColor.None),
            "acked" or "read" => new EntryCondition(entry => entry.IsAcked),
            "unacked" or "unread" => new EntryCondition(entry => !entry.IsAcked),
            _ => throw new FormatException("is: takes reply, repost, starred, pinned, acked or unacked"),
        };

    private static EntryCondition ParseLevel(string value)
    {
        var holds = ParseComparison("level", value);
        return new EntryCondition(entry => holds(entry.Level));
    }

    private static Func<int, bool> ParseComparison(string field, string value)
    {
        var usage = $"{field}: takes a number, as in {field}:2 or {field}:>=1";
        var digits = value.TrimStart('<', '>', '=');
        if (!int.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var bound))
        {
            throw new FormatException(usage);
        }

        return value[..^digits.Length] switch
        {
            "" or "=" => number => number == bound,
            ">=" => number => number >= bound,
            ">" => number => number > bound,
            "<=" => number => number <= bound,
            "<" => number => number < bound,
            _ => throw new FormatException(usage),
        };
    }

    private static DateCondition ParseDate(string field, string value)
    {
        if (Interval.Parse(value) is null && StatusTime.Parse(value, NodaTime.DateTimeZone.Utc) is null)
        {
            throw new FormatException($"{field}: takes a date such as 2026-03-04, or an age such as 7d");
        }

        return new DateCondition(value, Before: field == "before");
    }

    /// <summary>Takes a whole address, <c>*.example.org</c> or <c>example.org/</c> as well as a domain.</summary>
    private static Facet ParseDomain(string value)
    {
        var domain = WebAddress.Parse(value)?.Host ?? value.TrimStart('*', '.').TrimEnd('/', '.');
        return MakeFacet("domain", domain);
    }

    [GeneratedRegex(@"[^\x00-\x7F]+")]
    private static partial Regex NotAscii();

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex PascalCaseBoundary();

    [GeneratedRegex("""[\\"“”„]""")]
    private static partial Regex NeedsEscape();
}
