using System.Globalization;
using BusyBirdNet.Core.Statuses;
using NodaTime;
using NodaTime.TimeZones;

namespace BusyBirdNet.Core.Timelines;

/// <summary>Finds what the <c>TimeZone</c> and <c>TimeLocale</c> settings name.</summary>
public static class TimeZones
{
    /// <summary>Takes <c>local</c>, a tz database or Windows name, or an offset such as <c>+0900</c>.</summary>
    public static DateTimeZone? Find(string name)
    {
        if (name.Equals("local", StringComparison.OrdinalIgnoreCase))
        {
            return FindByName(TimeZoneInfo.Local.Id) ?? BclDateTimeZone.ForSystemDefault();
        }

        var isSigned = name.StartsWith('+') || name.StartsWith('-');
        if (isSigned && ZoneNames.NumericOffset(name) is { } offset)
        {
            return DateTimeZone.ForOffset(Offset.FromTimeSpan(offset));
        }

        return FindByName(name);
    }

    /// <summary>Takes <c>local</c>, <c>C</c>, <c>ja_JP</c>, <c>ja-JP</c> or <c>ja_JP.UTF-8</c>.</summary>
    public static CultureInfo? FindLocale(string name)
    {
        if (name.Equals("local", StringComparison.OrdinalIgnoreCase))
        {
            var fromEnvironment = Environment.GetEnvironmentVariable("LC_TIME");
            var locale = fromEnvironment is null or "local" ? null : FindLocale(fromEnvironment);
            return locale ?? CultureInfo.InvariantCulture;
        }

        try
        {
            var tag = name.Split('.', '@')[0].Replace('_', '-');
            return tag is "C" or "POSIX"
                ? CultureInfo.InvariantCulture
                : CultureInfo.GetCultureInfo(tag, predefinedOnly: true);
        }
        catch (CultureNotFoundException)
        {
            return null;
        }
    }

    private static DateTimeZone? FindByName(string name)
    {
        var known = DateTimeZoneProviders.Tzdb;
        var id = known.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.GetValueOrDefault(name);
        return id is null ? null : known[id];
    }
}
