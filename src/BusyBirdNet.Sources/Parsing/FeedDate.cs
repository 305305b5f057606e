using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Reads dates as feeds write them: the standard forms, then anything with a day, month and year.</summary>
internal static partial class FeedDate
{
    private const int MaxLength = 200;

    // The parts of a time of day, in their order. Hours and minutes may end in a letter or in a CJK sign.
    private const string LeadingAmPm = @"((?<half>午前|午後|上午|下午|오전|오후)\s*)?";
    private const string Hour = "(?<![0-9+])(?<h>[0-9]{1,2})";
    private const string Minute = @"[:h時时시]\s?(?<m>[0-9]{1,2})";
    private const string Second = @"([:分분]\s?((?<s>[0-9]{1,2})([.,][0-9]+)?)?)?";
    private const string BeforeAmPm = @"(?=\s*[ap]\.?m\b)";
    private const string TrailingAmPm = @"(\s*(?<half>[ap])\.?m\b\.?)?";
    private const string ZoneId = @"\s*(?<place>[a-z]+/[a-z_/]+)";

    // A short word before a day's number is a month, and not a zone.
    private const string ZoneAbbreviation = @"\s*(?<zone>[a-z]{1,5})\b(?!\.?\s+[0-9]{1,2}\b)";
    private const string Offset = @"(\s*(?<offset>[+-][0-9]{1,2}(:?[0-9]{2})?)\b)?";

    // How the months begin in English, the Romance, Germanic and Slavic languages, Turkish and Indonesian.
    private static readonly string[][] MonthPrefixes = Array.ConvertAll(
        [
            "jan jän ene gen ian sty led oca янв січ",
            "feb fév fev lut úno şub фев лют",
            "mar mär mrz maa mrt bře мар бер",
            "apr avr abr kwi dub nis апр кві",
            "may mai mag mei maj kvě мая май тра",
            "jun juin giu iun cze čer haz июн чер",
            "jul juil lug iul lip červenec července tem июл лип",
            "aug aoû aou ago agu sie srp ağu авг сер",
            "sep set wrz zář eyl сен вер",
            "oct okt ott out paź říj eki окт жов",
            "nov noi lis kas ноя лис",
            "dec déc dez dic des gru pro ara дек гру",
        ],
        month => month.Split(' ')
    );

    /// <summary>Null for what cannot be read or is a placeholder. A missing or unknown zone is UTC.</summary>
    public static DateTimeOffset? Parse(string? text)
    {
        if (text is null || text.Length > MaxLength)
        {
            return null;
        }

        var time = StatusTime.Parse(text, DateTimeZone.Utc) ?? ParseLoosely(text);
        return time is null || IsPlaceholder(time.Value) ? null : time;
    }

    // Programs write the year 1, or the start of 1970 in some zone, when they have no date.
    private static bool IsPlaceholder(DateTimeOffset time) =>
        time.Year <= 1000 || Math.Abs(time.ToUnixTimeSeconds()) <= TimeSpan.SecondsPerDay;

    /// <summary>Finds the time of day, reads the date from the rest, and puts both into a standard form.</summary>
    private static DateTimeOffset? ParseLoosely(string text)
    {
        text = Parenthesised().Replace(text.Replace('−', '-'), " ");
        var time = TimeOfDay().Match(text);
        var withoutTime = text.Remove(time.Index, time.Length).Insert(time.Index, " ");
        if (FindDate(withoutTime) is not { } date)
        {
            return null;
        }

        var parts = time.Groups;
        var minute = ToNumber(parts["m"].Value);
        var second = ToNumber(parts["s"].Value);
        var local = string.Create(
            CultureInfo.InvariantCulture,
            $"{ToFullYear(date.Year):0000}-{date.Month}-{date.Day} {ReadHour(parts)}:{minute:00}:{second:00}"
        );
        return ParseInZone(local, parts);
    }

    /// <summary>An offset counts before a zone's abbreviation, and that before a zone's id.</summary>
    private static DateTimeOffset? ParseInZone(string local, GroupCollection parts)
    {
        var zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(parts["place"].Value) ?? DateTimeZone.Utc;
        var withOffset = parts["offset"].Success ? StatusTime.Parse($"{local} {parts["offset"].Value}", zone) : null;
        return withOffset ?? StatusTime.Parse($"{local} {parts["zone"].Value}", zone) ?? StatusTime.Parse(local, zone);
    }

    private static int ReadHour(GroupCollection parts)
    {
        var hour = ToNumber(parts["h"].Value);
        if (!parts["half"].Success || hour > 12)
        {
            return hour;
        }

        var isAfternoon = parts["half"].Value is "p" or "P" or "午後" or "下午" or "오후";
        return (hour % 12) + (isAfternoon ? 12 : 0);
    }

    private static int ToFullYear(int year) =>
        year switch
        {
            < 50 => year + 2000,
            < 100 => year + 1900,
            _ => year,
        };

    private static DateParts? FindDate(string text)
    {
        var numbers = Digits().Matches(text).Select(match => match.Value).ToList();
        return FindNumericDate(numbers, text) ?? FindDateWithMonthName(numbers, text);
    }

    private static DateParts? FindNumericDate(List<string> numbers, string text)
    {
        if (numbers.Count < 3 || !IsDayOrMonth(numbers[1]))
        {
            return null;
        }

        var first = ToNumber(numbers[0]);
        var second = ToNumber(numbers[1]);
        var third = ToNumber(numbers[2]);
        if (IsFullYear(numbers[0]) && IsDayOrMonth(numbers[2]))
        {
            return new DateParts(Year: first, Month: second, Day: third);
        }

        if (!IsDayOrMonth(numbers[0]) || !IsFullYear(numbers[2]))
        {
            return null;
        }

        // Dates with dots start with the day. Others count only if the numbers leave no doubt about the order.
        if (first > 12 || first == second || text.Contains($"{numbers[0]}.", StringComparison.Ordinal))
        {
            return new DateParts(Year: third, Month: second, Day: first);
        }

        return second > 12 ? new DateParts(Year: third, Month: first, Day: second) : null;
    }

    private static DateParts? FindDateWithMonthName(List<string> numbers, string text)
    {
        // The last such word counts, since a weekday comes first and may look like a month, as "mar" does for Tuesday.
        var months = Word().Matches(text).Select(word => FindMonth(word.Value.ToLowerInvariant()));
        if (months.LastOrDefault(found => found is not null) is not { } month || numbers.Count < 2)
        {
            return null;
        }

        if (numbers.Count == 2 && IsFullYear(numbers[0]) && IsDayOrMonth(numbers[1]))
        {
            return new DateParts(Year: ToNumber(numbers[0]), month, Day: ToNumber(numbers[1]));
        }

        if (IsDayOrMonth(numbers[0]) && numbers[1].Length is 2 or 4 && !IsAmbiguousNumericDate(numbers))
        {
            return new DateParts(Year: ToNumber(numbers[1]), month, Day: ToNumber(numbers[0]));
        }

        return null;
    }

    // In "03/04/2026" the second number is not a year, whatever word stands beside the date.
    private static bool IsAmbiguousNumericDate(List<string> numbers) =>
        numbers.Count >= 3 && IsDayOrMonth(numbers[1]) && IsFullYear(numbers[2]);

    /// <summary>The number of the month with the longest prefix of the word. Of equals, the later month wins.</summary>
    private static int? FindMonth(string word)
    {
        int? month = null;
        var longest = 0;
        for (var index = 0; index < MonthPrefixes.Length; index++)
        {
            foreach (var prefix in MonthPrefixes[index])
            {
                if (prefix.Length >= longest && word.StartsWith(prefix, StringComparison.Ordinal))
                {
                    month = index + 1;
                    longest = prefix.Length;
                }
            }
        }

        return month;
    }

    private static bool IsDayOrMonth(string digits) => digits.Length <= 2;

    private static bool IsFullYear(string digits) => digits.Length == 4;

    private static int ToNumber(string digits) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out var number) ? number : 0;

    [GeneratedRegex(
        $"{LeadingAmPm}{Hour}({Minute}{Second}|{BeforeAmPm}){TrailingAmPm}({ZoneId}|{ZoneAbbreviation})?{Offset}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Parenthesised();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"\p{L}{3,}")]
    private static partial Regex Word();

    private readonly record struct DateParts(int Year, int Month, int Day);
}
