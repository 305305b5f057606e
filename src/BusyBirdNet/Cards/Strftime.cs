using System.Globalization;
using System.Text;
using NodaTime;

namespace BusyBirdNet.Cards;

/// <summary>
/// Formats a time as strftime(3) does, with the GNU flags <c>-</c>, <c>_</c>, <c>0</c> and <c>^</c>. An unknown
/// directive stays as written.
/// </summary>
internal sealed class Strftime(DateTime local, Offset offset, string zoneName, long unixSeconds, CultureInfo culture)
{
    private bool IsCLocale => culture.Name == "";

    private int Hour12 => ((local.Hour + 11) % 12) + 1;

    private int DaysSinceSunday => (int)local.DayOfWeek;

    private int DaysSinceMonday => (DaysSinceSunday + 6) % 7;

    // NodaTime names a fixed offset as in UTC+09.
    private bool IsFixedOffset =>
        zoneName.Length > "UTC".Length && zoneName.StartsWith("UTC", StringComparison.Ordinal);

    public static string Format(long unixSeconds, DateTimeZone zone, string format, CultureInfo culture)
    {
        var instant = Instant.FromUnixTimeSeconds(unixSeconds);
        var interval = zone.GetZoneInterval(instant);
        var ticks = instant.ToDateTimeUtc().Ticks + interval.WallOffset.Ticks;
        var local = new DateTime(Math.Clamp(ticks, DateTime.MinValue.Ticks, DateTime.MaxValue.Ticks));
        var formatter = new Strftime(local, interval.WallOffset, interval.Name, unixSeconds, ToGregorian(culture));
        return formatter.Expand(format);
    }

    // Some cultures default to a calendar that covers few years, and %Y means the Gregorian one anyway.
    private static CultureInfo ToGregorian(CultureInfo culture)
    {
        if (culture.Calendar is GregorianCalendar)
        {
            return culture;
        }

        var gregorian = culture.OptionalCalendars.OfType<GregorianCalendar>().FirstOrDefault();
        if (gregorian is null)
        {
            return CultureInfo.InvariantCulture;
        }

        var copy = (CultureInfo)culture.Clone();
        copy.DateTimeFormat.Calendar = gregorian;
        return copy;
    }

    /// <summary>Moves past the next character and returns it, if it is one of the choices.</summary>
    private static char? ReadOneOf(string choices, string format, ref int position)
    {
        if (position == format.Length || !choices.Contains(format[position]))
        {
            return null;
        }

        return format[position++];
    }

    private string Expand(string format)
    {
        var output = new StringBuilder(format.Length + 32);
        var position = 0;
        while (true)
        {
            var percent = format.IndexOf('%', position);
            if (percent < 0)
            {
                return output.Append(format.AsSpan(position)).ToString();
            }

            output.Append(format.AsSpan(position..percent));
            position = percent + 1;
            var flag = ReadOneOf("-_0^", format, ref position);

            // The modifiers for a locale's alternative forms are allowed, and ignored.
            ReadOneOf("EO", format, ref position);

            // A directive is one character, which a colon may precede.
            var directiveStart = position;
            ReadOneOf(":", format, ref position);
            position = Math.Min(position + 1, format.Length);
            var directive = format.AsSpan(directiveStart..position);

            output.Append(ExpandDirective(directive, flag) ?? format[percent..position]);
        }
    }

    /// <summary>Null if the directive is unknown.</summary>
    private string? ExpandDirective(ReadOnlySpan<char> directive, char? flag)
    {
        if (GetNumber(directive) is { } number)
        {
            var digits = number.Value.ToString(CultureInfo.InvariantCulture);
            return flag switch
            {
                '-' => digits,
                '_' => digits.PadLeft(number.Width, ' '),
                '0' => digits.PadLeft(number.Width, '0'),
                _ => digits.PadLeft(number.Width, number.Padding),
            };
        }

        var text = GetText(directive);
        return flag == '^' ? text?.ToUpper(culture) : text;
    }

    private (long Value, int Width, char Padding)? GetNumber(ReadOnlySpan<char> directive) =>
        directive switch
        {
            "C" => (local.Year / 100, 2, '0'),
            "d" => (local.Day, 2, '0'),
            "e" => (local.Day, 2, ' '),
            "g" => (ISOWeek.GetYear(local) % 100, 2, '0'),
            "G" => (ISOWeek.GetYear(local), 0, '0'),
            "H" => (local.Hour, 2, '0'),
            "I" => (Hour12, 2, '0'),
            "j" => (local.DayOfYear, 3, '0'),
            "k" => (local.Hour, 2, ' '),
            "l" => (Hour12, 2, ' '),
            "m" => (local.Month, 2, '0'),
            "M" => (local.Minute, 2, '0'),
            "s" => (unixSeconds, 0, '0'),
            "S" => (local.Second, 2, '0'),
            "u" => (DaysSinceMonday + 1, 0, '0'),
            "U" => (WeekOfYear(DaysSinceSunday), 2, '0'),
            "V" => (ISOWeek.GetWeekOfYear(local), 2, '0'),
            "w" => (DaysSinceSunday, 0, '0'),
            "W" => (WeekOfYear(DaysSinceMonday), 2, '0'),
            "y" => (local.Year % 100, 2, '0'),
            "Y" => (local.Year, 0, '0'),
            _ => null,
        };

    // The days before the year's first whole week are week 0.
    private int WeekOfYear(int daysSinceWeekStart) => (local.DayOfYear + 6 - daysSinceWeekStart) / 7;

    private string? GetText(ReadOnlySpan<char> directive) =>
        directive switch
        {
            "a" => local.ToString("ddd", culture),
            "A" => local.ToString("dddd", culture),
            "b" or "h" => local.ToString("MMM", culture),
            "B" => local.ToString("MMMM", culture),
            "c" => IsCLocale ? Expand("%a %b %e %T %Y") : local.ToString("G", culture),
            "D" => Expand("%m/%d/%y"),
            "F" => Expand("%Y-%m-%d"),
            "n" => "\n",
            "p" => local.ToString("tt", culture),
            "P" => local.ToString("tt", culture).ToLower(culture),
            "r" => Expand("%I:%M:%S %p"),
            "R" => Expand("%H:%M"),
            "t" => "\t",
            "T" => Expand("%H:%M:%S"),
            "x" => IsCLocale ? Expand("%D") : local.ToString("d", culture),
            "X" => local.ToString("T", culture),
            "z" => offset.ToString("+HHmm", CultureInfo.InvariantCulture),
            ":z" => offset.ToString("+HH:mm", CultureInfo.InvariantCulture),
            "Z" => IsFixedOffset ? Expand("%z") : zoneName,
            "%" => "%",
            _ => null,
        };
}
