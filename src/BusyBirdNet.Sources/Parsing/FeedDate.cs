using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Reads dates as feeds write them: the standard forms, then whatever holds a day, a month and a year.</summary>
internal static partial class FeedDate
{
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    // How the months begin in English, the Romance, Germanic and Slavic languages, Turkish and Indonesian.
    private static readonly string[][] Months = Array.ConvertAll(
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
        if (text is null || text.Length > 200)
        {
            return null;
        }

        var time = StatusTime.Parse(text, DateTimeZone.Utc)
            ?? ParseLoosely(Remark().Replace(text.Replace('−', '-'), " "));
        return time is { Year: > 1000 } found && Math.Abs(found.ToUnixTimeSeconds()) > 86_400 ? time : null;
    }

    private static DateTimeOffset? ParseLoosely(string text)
    {
        var clock = Clock().Match(text);
        if (Day(text.Remove(clock.Index, clock.Length).Insert(clock.Index, " ")) is not var (year, month, day))
        {
            return null;
        }

        var parts = clock.Groups;
        var hour = Number(parts["h"].Value);
        if (parts["half"].Success && hour <= 12)
        {
            hour = (hour % 12) + (parts["half"].Value is "p" or "P" or "午後" or "下午" or "오후" ? 12 : 0);
        }

        year +=
            year >= 100 ? 0
            : year < 50 ? 2000
            : 1900;
        var local = string.Create(
            CultureInfo.InvariantCulture,
            $"{year:0000}-{month}-{day} {hour}:{Number(parts["m"].Value):00}:{Number(parts["s"].Value):00}"
        );
        var zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(parts["place"].Value) ?? DateTimeZone.Utc;
        return StatusTime.Parse($"{local} {parts["offset"].Value}", zone) is { } exact && parts["offset"].Success
            ? exact
            : StatusTime.Parse($"{local} {parts["zone"].Value}", zone) ?? StatusTime.Parse(local, zone);
    }

    private static (int Year, int Month, int Day)? Day(string text)
    {
        var numbers = Digits().Matches(text).Select(match => match.Value).ToList();

        // The last such word, since a weekday comes first and may look like a month, as "mar" does for Tuesday.
        var month = Word()
            .Matches(text)
            .Select(word => MonthNumber(word.Value.ToLowerInvariant()))
            .LastOrDefault(number => number > 0);
        return numbers switch
        {
            [{ Length: 4 } y, { Length: <= 2 } m, { Length: <= 2 } d, ..] => (Number(y), Number(m), Number(d)),
            [{ Length: <= 2 } a, { Length: <= 2 } b, { Length: 4 } y, ..] => Number(a) > 12
            || Number(a) == Number(b)
            || text.Contains($"{a}.", StringComparison.Ordinal)
                ? (Number(y), Number(b), Number(a))
            : Number(b) > 12 ? (Number(y), Number(a), Number(b))
            : null,
            [{ Length: 4 } y, { Length: <= 2 } d] when month > 0 => (Number(y), month, Number(d)),
            [{ Length: <= 2 } d, { Length: 2 or 4 } y, ..] when month > 0 => (Number(y), month, Number(d)),
            _ => null,
        };
    }

    private static int MonthNumber(string word) =>
        Months
            .SelectMany(
                (starts, index) =>
                    starts
                        .Where(start => word.StartsWith(start, StringComparison.Ordinal))
                        .Select(start => (start.Length, Month: index + 1))
            )
            .DefaultIfEmpty()
            .Max()
            .Month;

    private static int Number(string digits) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out var number) ? number : 0;

    [GeneratedRegex(
        @"((?<half>午前|午後|上午|下午|오전|오후)\s*)?(?<![0-9+])(?<h>[0-9]{1,2})([:h時时시]\s?(?<m>[0-9]{1,2})([:分분]\s?((?<s>[0-9]{1,2})([.,][0-9]+)?)?)?|(?=\s*[ap]\.?m\b))"
            + @"(\s*(?<half>[ap])\.?m\b\.?)?(\s*(?<place>[a-z]+/[a-z_/]+)|\s*(?<zone>[a-z]{1,5})\b(?!\.?\s+[0-9]{1,2}\b))?(\s*(?<offset>[+-][0-9]{1,2}(:?[0-9]{2})?)\b)?",
        Options
    )]
    private static partial Regex Clock();

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Remark();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"\p{L}{3,}")]
    private static partial Regex Word();
}
