using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Reads the date forms that a status may carry, and writes the one that it comes back in.</summary>
public static partial class StatusTime
{
    private const int MaxTextLength = 100;

    // Eleven digits of seconds reach the year 5138, and twelve digits of milliseconds start in 1973.
    private const double MinUnixMilliseconds = 1e11;

    // The range of DateTimeOffset.
    private const long MinUnixSeconds = -62_135_596_800;
    private const long MaxUnixSeconds = 253_402_300_799;

    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    private const string Weekday = @"((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\s*,?\s*)?";
    private const string Day = "(?<day>[0-9]{1,2})";
    private const string MonthName = "(?<monthName>[a-z]{3,9})";
    private const string Year = "(?<year>[0-9]{4})";
    private const string LongOrShortYear = "(?<year>[0-9]{4}|[0-9]{2})";
    private const string Seconds = "(?<second>[0-9]{2})([.,][0-9]+)?";
    private const string Clock = $"(?<hour>[0-9]{{1,2}}):(?<minute>[0-9]{{2}})(:{Seconds})?";
    private const string CompactClock = $"(?<hour>[0-9]{{2}})((?<minute>[0-9]{{2}})({Seconds})?)?";
    private const string Zone = "(?<zone>(gmt|utc?)?[+-][0-9]{1,2}(:?[0-9]{2})?|[a-z]{1,5})";
    private const string Comment = @"(\s*\([^()]*\))?";

    // What follows the year in ISO 8601, as in 2013-02-02, 20130202, 2013-W05-6 and 2013-033.
    private const string IsoMonthAndDay = $"[-/](?<month>[0-9]{{1,2}})[-/]{Day}";
    private const string IsoCompactMonthAndDay = "(?<month>0[1-9]|1[0-2])(?<day>[0-3][0-9])";
    private const string IsoWeekAndDay = "-?W(?<week>[0-9]{2})-?(?<weekday>[1-7])";
    private const string IsoDayOfYear = "-(?<dayOfYear>[0-9]{3})";
    private const string IsoDate = $"{Year}({IsoMonthAndDay}|{IsoCompactMonthAndDay}|{IsoWeekAndDay}|{IsoDayOfYear})";
    private const string IsoTime = $@"(T|\s+)({Clock}|{CompactClock})(\s*{Zone})?";

    private const string Rfc822Date = $@"{Weekday}{Day}[\s-]+{MonthName}\.?[\s-]+{LongOrShortYear}";
    private const string Rfc822Time = $@",?\s+{Clock}(\s*{Zone})?";

    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    /// <summary>As in <c>Sat Feb 02 17:38:12 +0900 2013</c>.</summary>
    public static string Format(DateTimeOffset time)
    {
        var sign = time.Offset < TimeSpan.Zero ? '-' : '+';
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{time:ddd MMM dd HH:mm:ss} {sign}{time.Offset:hhmm} {time:yyyy}"
        );
    }

    /// <summary>The time to the second, or null. A time without a zone is in <paramref name="zone"/>.</summary>
    public static DateTimeOffset? Parse(string text, DateTimeZone zone)
    {
        text = text.Trim();
        if (text.Length > MaxTextLength)
        {
            return null;
        }

        try
        {
            ReadOnlySpan<Regex> forms = [TwitterForm(), IsoForm(), Rfc822Form()];
            foreach (var form in forms)
            {
                var match = form.Match(text);
                if (match.Success)
                {
                    return ReadDateTime(match.Groups, zone);
                }
            }

            return UnixForm().IsMatch(text) ? FromUnix(double.Parse(text, CultureInfo.InvariantCulture)) : null;
        }
        catch (Exception error) when (error is ArgumentException or OverflowException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Reads a number as a Unix time, and a string as <see cref="Parse"/> does. Null for all else.</summary>
    public static DateTimeOffset? Read(JsonElement value, DateTimeZone zone)
    {
        if (value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var unixTime))
        {
            return FromUnix(unixTime);
        }

        return Parse(value.Text() ?? "", zone);
    }

    /// <summary>Whether the text is a date like 03/04/2026, whose day and month cannot be told apart.</summary>
    public static bool IsAmbiguous(string text) => AmbiguousForm().IsMatch(text);

    /// <summary>Reads a Unix time in seconds or in milliseconds. Null if it is out of range.</summary>
    internal static DateTimeOffset? FromUnix(double number)
    {
        var isMilliseconds = Math.Abs(number) >= MinUnixMilliseconds;
        var seconds = Math.Floor(isMilliseconds ? number / 1000 : number);
        var isInRange = seconds is >= MinUnixSeconds and <= MaxUnixSeconds;
        return isInRange ? DateTimeOffset.FromUnixTimeSeconds((long)seconds) : null;
    }

    private static DateTimeOffset? ReadDateTime(GroupCollection parts, DateTimeZone defaultZone)
    {
        if (ReadDate(parts) is not { } date || ReadTimeOfDay(parts) is not { } timeOfDay)
        {
            return null;
        }

        var local = date + timeOfDay;
        if (!parts["zone"].Success)
        {
            return defaultZone.AtLeniently(LocalDateTime.FromDateTime(local)).ToDateTimeOffset();
        }

        var offset = ZoneNames.Offset(parts["zone"].Value);
        return offset is null ? null : new DateTimeOffset(local, offset.Value);
    }

    private static DateTime? ReadDate(GroupCollection parts)
    {
        var year = ReadYear(parts["year"]);
        if (parts["week"].Success)
        {
            return ISOWeek.ToDateTime(year, ReadNumber(parts["week"]), (DayOfWeek)ReadNumber(parts["weekday"]));
        }

        if (parts["dayOfYear"].Success)
        {
            var date = new DateTime(year, 1, 1).AddDays(ReadNumber(parts["dayOfYear"]) - 1);
            return date.Year == year ? date : null;
        }

        var month = parts["monthName"].Success ? MonthNumber(parts["monthName"].Value) : ReadNumber(parts["month"]);
        return new DateTime(year, month, ReadNumber(parts["day"]));
    }

    private static int ReadYear(Group digits)
    {
        var year = ReadNumber(digits);
        if (digits.Length == 4)
        {
            return year;
        }

        return year < 50 ? 2000 + year : 1900 + year;
    }

    private static TimeSpan? ReadTimeOfDay(GroupCollection parts)
    {
        var hour = ReadNumber(parts["hour"]);
        var minute = ReadNumber(parts["minute"]);
        var second = ReadNumber(parts["second"]);
        var isEndOfDay = hour == 24 && minute == 0 && second == 0;
        if ((hour > 23 && !isEndOfDay) || minute > 59 || second > 60)
        {
            return null;
        }

        // A leap second is read as the second before it.
        return new TimeSpan(hour, minute, Math.Min(second, 59));
    }

    private static int ReadNumber(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static int MonthNumber(string name) =>
        Array.FindIndex(Months, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase)) + 1;

    [GeneratedRegex($@"^{Weekday}{MonthName}\s+{Day}\s+{Clock}(\s+{Zone})?\s+{Year}$", Options)]
    private static partial Regex TwitterForm();

    [GeneratedRegex($"^{Rfc822Date}({Rfc822Time})?{Comment}$", Options)]
    private static partial Regex Rfc822Form();

    [GeneratedRegex($"^{IsoDate}({IsoTime})?$", Options)]
    private static partial Regex IsoForm();

    [GeneratedRegex(@"^-?[0-9]{5,15}(\.[0-9]+)?$", Options)]
    private static partial Regex UnixForm();

    [GeneratedRegex(@"^\s*[0-9]{1,2}[/.-][0-9]{1,2}[/.-][0-9]{2,4}\b", Options)]
    private static partial Regex AmbiguousForm();
}
