using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Reads the zone of a date, given as a name or a number, as an offset from UTC.</summary>
internal static partial class ZoneNames
{
    private const int MaxOffsetHours = 14;

    /// <summary>RFC 822's names, and common ones that have a single meaning. Others, such as IST, give null.</summary>
    public static TimeSpan? Offset(string zone)
    {
        double? hours = zone.ToUpperInvariant() switch
        {
            "UT" or "UTC" or "GMT" or "WET" => 0,
            // RFC 822 gave the military letters the wrong sign, so RFC 2822 reads them all as UTC.
            [>= 'A' and <= 'Z' and not 'J'] => 0,
            "HST" => -10,
            "AKST" => -9,
            "PST" or "AKDT" => -8,
            "MST" or "PDT" => -7,
            "CST" or "MDT" => -6,
            "EST" or "CDT" => -5,
            "EDT" => -4,
            "BRT" => -3,
            "CET" or "MEZ" or "BST" or "WEST" => 1,
            "CEST" or "MESZ" or "EET" or "SAST" => 2,
            "EEST" or "MSK" => 3,
            "PKT" => 5,
            "HKT" or "SGT" or "AWST" => 8,
            "JST" or "KST" => 9,
            "ACST" => 9.5,
            "AEST" => 10,
            "ACDT" => 10.5,
            "AEDT" => 11,
            "NZST" => 12,
            "NZDT" => 13,
            _ => null,
        };
        return hours is null ? NumericOffset(zone) : TimeSpan.FromHours(hours.Value);
    }

    /// <summary>Reads <c>+0900</c>, <c>-03:30</c> and <c>GMT+9</c>.</summary>
    public static TimeSpan? NumericOffset(string zone)
    {
        var match = NumericForm().Match(zone);
        if (!match.Success)
        {
            return null;
        }

        var parts = match.Groups;
        var hours = int.Parse(parts["hours"].Value, CultureInfo.InvariantCulture);
        var minutes = parts["minutes"].Success ? int.Parse(parts["minutes"].Value, CultureInfo.InvariantCulture) : 0;
        var offset = new TimeSpan(hours, minutes, 0);
        if (offset.TotalHours > MaxOffsetHours)
        {
            return null;
        }

        return parts["sign"].Value == "-" ? -offset : offset;
    }

    [GeneratedRegex(
        "^(?:GMT|UTC?)?(?<sign>[+-])(?<hours>[0-9]{1,2}?)(?::?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NumericForm();
}
