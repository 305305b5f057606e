using System.Globalization;
using System.Text;
using NodaTime;

namespace BusyBirdNet.Cards;

/// <summary>Formats a time as strftime(3) does, with the GNU flags <c>-</c>, <c>_</c>, <c>0</c> and <c>^</c>. An unknown directive stays as written.</summary>
internal sealed class Strftime(DateTime local, Offset offset, string zoneName, long unixSeconds, CultureInfo culture)
{
    public static string Format(long unixSeconds, DateTimeZone zone, string format, CultureInfo culture)
    {
        var instant = Instant.FromUnixTimeSeconds(unixSeconds);
        var interval = zone.GetZoneInterval(instant);
        var ticks = instant.ToDateTimeUtc().Ticks + interval.WallOffset.Ticks;
        var local = new DateTime(Math.Clamp(ticks, DateTime.MinValue.Ticks, DateTime.MaxValue.Ticks));
        return new Strftime(local, interval.WallOffset, interval.Name, unixSeconds, Gregorian(culture)).Expand(format);
    }

    // Some cultures default to a calendar that covers few years, and %Y means the Gregorian one anyway.
    private static CultureInfo Gregorian(CultureInfo culture)
    {
        if (culture.Calendar is GregorianCalendar)
        {
            return culture;
        }

        var copy = (CultureInfo)culture.Clone();
        copy.DateTimeFormat.Calendar = culture.OptionalCalendars.OfType<GregorianCalendar>().FirstOrDefault()
            ?? culture.Calendar;
        return copy.DateTimeFormat.Calendar is GregorianCalendar ? copy : CultureInfo.InvariantCulture;
    }

    private string Expand(string format)
    {
        var (output, at) = (new StringBuilder(format.Length + 32), 0);
        ReadOnlySpan<char> Take(string options) =>
            at < format.Length && options.Contains(format[at]) ? format.AsSpan(at++, 1) : "";

        while (format.IndexOf('%', at) is >= 0 and var start)
        {
            output.Append(format, at, start - at);
            at = start + 1;
            var flag = Take("-_0^");
            Take("EO");
            var from = at;
            Take(":");
            at = Math.Min(at + 1, format.Length);
            if (Number(format.AsSpan(from..at)) is var (value, width, pad))
            {
                output.Append(
                    value
                        .ToString(CultureInfo.InvariantCulture)
                        .PadLeft(
                            flag is "-" ? 0 : width,
                            flag switch
                            {
                                "_" => ' ',
                                "0" => '0',
                                _ => pad,
                            }
                        )
                );
            }
            else
            {
                output.Append(
                    Text(format.AsSpan(from..at)) is not { } text ? format[start..at]
                    : flag is "^" ? text.ToUpper(culture)
                    : text
                );
            }
        }

        return output.Append(format.AsSpan(at)).ToString();
    }

    private (long Value, int Width, char Pad)? Number(ReadOnlySpan<char> directive) =>
        directive switch
        {
            "C" => (local.Year / 100, 2, '0'),
            "d" => (local.Day, 2, '0'),
            "e" => (local.Day, 2, ' '),
            "g" => (ISOWeek.GetYear(local) % 100, 2, '0'),
            "G" => (ISOWeek.GetYear(local), 0, '0'),
            "H" => (local.Hour, 2, '0'),
            "I" => (((local.Hour + 11) % 12) + 1, 2, '0'),
            "j" => (local.DayOfYear, 3, '0'),
            "k" => (local.Hour, 2, ' '),
            "l" => (((local.Hour + 11) % 12) + 1, 2, ' '),
            "m" => (local.Month, 2, '0'),
            "M" => (local.Minute, 2, '0'),
            "s" => (unixSeconds, 0, '0'),
            "S" => (local.Second, 2, '0'),
            "u" => ((((int)local.DayOfWeek + 6) % 7) + 1, 0, '0'),
            "U" => ((local.DayOfYear + 6 - (int)local.DayOfWeek) / 7, 2, '0'),
            "V" => (ISOWeek.GetWeekOfYear(local), 2, '0'),
            "w" => ((int)local.DayOfWeek, 0, '0'),
            "W" => ((local.DayOfYear + 6 - (((int)local.DayOfWeek + 6) % 7)) / 7, 2, '0'),
            "y" => (local.Year % 100, 2, '0'),
            "Y" => (local.Year, 0, '0'),
            _ => null,
        };

    private string? Text(ReadOnlySpan<char> directive) =>
        directive switch
        {
            "a" => local.ToString("ddd", culture),
            "A" => local.ToString("dddd", culture),
            "b" or "h" => local.ToString("MMM", culture),
            "B" => local.ToString("MMMM", culture),
            "c" => culture.Name == "" ? Expand("%a %b %e %T %Y") : local.ToString("G", culture),
            "D" => Expand("%m/%d/%y"),
            "F" => Expand("%Y-%m-%d"),
            "n" => "\n",
            "p" => local.ToString("tt", culture),
            "P" => local.ToString("tt", culture).ToLower(culture),
            "r" => Expand("%I:%M:%S %p"),
            "R" => Expand("%H:%M"),
            "t" => "\t",
            "T" => Expand("%H:%M:%S"),
            "x" => culture.Name == "" ? Expand("%D") : local.ToString("d", culture),
            "X" => local.ToString("T", culture),
            "z" => offset.ToString("+HHmm", CultureInfo.InvariantCulture),
            ":z" => offset.ToString("+HH:mm", CultureInfo.InvariantCulture),
            "Z" => zoneName is ['U', 'T', 'C', _, ..] ? Expand("%z") : zoneName,
            "%" => "%",
            _ => null,
        };
}
