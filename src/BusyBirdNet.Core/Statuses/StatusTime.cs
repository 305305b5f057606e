using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Reads the date forms that a status may carry, and writes the one that it comes back in.</summary>
public static partial class StatusTime
{
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;
    private const string Weekday = @"((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\s*,?\s*)?";
    private const string Clock = @"(?<h>[0-9]{1,2}):(?<m>[0-9]{2})(:(?<s>[0-9]{2})([.,][0-9]+)?)?";
    private const string Zone = @"(?<zone>(gmt|utc?)?[+-][0-9]{1,2}(:?[0-9]{2})?|[a-z]{1,5})";
    private const string Comment = @"(\s*\([^()]*\))?";

    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    /// <summary>As in <c>Sat Feb 02 17:38:12 +0900 2013</c>.</summary>
    public static string Format(DateTimeOffset time) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{time:ddd MMM dd HH:mm:ss} {(time.Offset < TimeSpan.Zero ? '-' : '+')}{time.Offset:hhmm} {time:yyyy}"
        );

    /// <summary>The time to the second, or null. A time without a zone is in <paramref name="zone"/>.</summary>
    public static DateTimeOffset? Parse(string text, DateTimeZone zone)
    {
        text = text.Trim();
        if (text.Length > 100)
        {
            return null;
        }

        try
        {
            foreach (var form in (ReadOnlySpan<Regex>)[TwitterForm(), IsoForm(), Rfc822Form()])
            {
                if (form.Match(text) is { Success: true } match)
                {
                    return Assemble(match.Groups, zone);
                }
            }

            return UnixForm().IsMatch(text) ? FromUnix(double.Parse(text, CultureInfo.InvariantCulture)) : null;
        }
        catch (Exception fault) when (fault is ArgumentException or OverflowException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Whether the text is a date like 03/04/2026, whose day and month cannot be told apart.</summary>
    public static bool IsAmbiguous(string text) => AmbiguousForm().IsMatch(text);

    // Eleven digits of seconds reach the year 5138; twelve of milliseconds start in 1973.
    internal static DateTimeOffset? FromUnix(double number)
    {
        var seconds = Math.Floor(Math.Abs(number) >= 1e11 ? number / 1000 : number);
        return seconds is >= -62135596800 and <= 253402300799
            ? DateTimeOffset.FromUnixTimeSeconds((long)seconds)
            : null;
    }

    private static DateTimeOffset? Assemble(GroupCollection parts, DateTimeZone zone)
    {
        int Number(string name) =>
            parts[name].Success ? int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

        var year =
            Number("year")
            + (
                parts["year"].Length == 4 ? 0
                : Number("year") < 50 ? 2000
                : 1900
            );
        var month = parts["name"].Success ? MonthNumber(parts["name"].Value) : Number("month");
        var day =
            parts["week"].Success ? ISOWeek.ToDateTime(year, Number("week"), (DayOfWeek)Number("weekday"))
            : parts["ordinal"].Success ? new DateTime(year, 1, 1).AddDays(Number("ordinal") - 1)
            : new DateTime(year, month, Number("day"));
        var (hour, minute, second) = (Number("h"), Number("m"), Number("s"));
        if (
            minute > 59
            || second > 60
            || (hour > 23 && (hour, minute, second) != (24, 0, 0))
            || (parts["ordinal"].Success && day.Year != year)
        )
        {
            return null;
        }

        var local = day + new TimeSpan(hour, minute, Math.Min(second, 59));
        if (!parts["zone"].Success)
        {
            var zoned = zone.AtLeniently(LocalDateTime.FromDateTime(local));
            return zoned.ToDateTimeOffset();
        }

        return ZoneNames.Offset(parts["zone"].Value) is { } offset ? new DateTimeOffset(local, offset) : null;
    }

    private static int MonthNumber(string name) =>
        Array.FindIndex(Months, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase)) + 1;

    [GeneratedRegex(
        $@"^{Weekday}(?<name>[a-z]{{3,9}})\s+(?<day>[0-9]{{1,2}})\s+{Clock}(\s+{Zone})?\s+(?<year>[0-9]{{4}})$",
        Options
    )]
    private static partial Regex TwitterForm();

    [GeneratedRegex(
        $@"^{Weekday}(?<day>[0-9]{{1,2}})[\s-]+(?<name>[a-z]{{3,9}})\.?[\s-]+(?<year>[0-9]{{4}}|[0-9]{{2}})(,?\s+{Clock}(\s*{Zone})?)?{Comment}$",
        Options
    )]
    private static partial Regex Rfc822Form();

    [GeneratedRegex(
        @"^(?<year>[0-9]{4})([-/](?<month>[0-9]{1,2})[-/](?<day>[0-9]{1,2})|(?<month>0[1-9]|1[0-2])(?<day>[0-3][0-9])|-?W(?<week>[0-9]{2})-?(?<weekday>[1-7])|-(?<ordinal>[0-9]{3}))"
            + $@"((T|\s+)({Clock}|(?<h>[0-9]{{2}})((?<m>[0-9]{{2}})((?<s>[0-9]{{2}})([.,][0-9]+)?)?)?)(\s*{Zone})?)?$",
        Options
    )]
    private static partial Regex IsoForm();

    [GeneratedRegex(@"^-?[0-9]{5,15}(\.[0-9]+)?$", Options)]
    private static partial Regex UnixForm();

    [GeneratedRegex(@"^\s*[0-9]{1,2}[/.-][0-9]{1,2}[/.-][0-9]{2,4}\b", Options)]
    private static partial Regex AmbiguousForm();
}
