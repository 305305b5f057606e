using NodaTime;
using NodaTime.Extensions;

namespace BusyBirdNet.Push;

/// <summary>The part of each day in which a device is not notified. It may span midnight.</summary>
internal sealed record QuietHours(TimeOnly From, TimeOnly Until)
{
    /// <summary>When the quiet hours that are running end, or null if none are.</summary>
    public DateTimeOffset? EndAfter(DateTimeOffset now, DateTimeZone zone)
    {
        var instant = now.ToInstant();
        var local = instant.InZone(zone);
        var time = local.TimeOfDay.ToTimeOnly();
        if (!time.IsBetween(From, Until))
        {
            return null;
        }

        var lastDay = time < Until ? local.Date : local.Date.PlusDays(1);
        var end = zone.MapLocal(lastDay.At(Until.ToLocalTime()));
        if (end.Count == 0)
        {
            // The clocks go forward past the end.
            return end.LateInterval.Start.ToDateTimeOffset();
        }

        // When the clocks go back, the end may come twice.
        var next = end.First().ToInstant() > instant ? end.First() : end.Last();
        return next.ToDateTimeOffset();
    }
}
