using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using NodaTime;

namespace BusyBirdNet.Push;

/// <summary>A view that a device is notified of.</summary>
/// <param name="TimelineId">Null for all timelines that are not hidden.</param>
/// <param name="SourceId">Set if only this source's statuses count.</param>
internal sealed record WatchedView(int? TimelineId, string? SourceId, int MinLevel)
{
    public StatusQuery? QueryIn(Timeline timeline)
    {
        var covers = TimelineId is null ? !timeline.Settings.Hidden : TimelineId == timeline.Id;
        if (!covers)
        {
            return null;
        }

        return new StatusQuery(timeline.Id)
        {
            AckState = AckState.Unacked,
            MinLevel = MinLevel,
            Source = SourceId is null ? null : SourceHash.Of(SourceId),
        };
    }
}

/// <summary>What a browser says of itself, each time it opens a reading page.</summary>
/// <param name="LoginId">Null if the server needed no login.</param>
/// <param name="TimeZone">The zone of the quiet hours.</param>
internal sealed record DeviceReport(
    string Name,
    string? LoginId,
    PushAddress Address,
    string TimeZone,
    IReadOnlyList<WatchedView> Views
)
{
    public bool IsSameAs(DeviceReport other) =>
        this with { Views = other.Views } == other && Views.SequenceEqual(other.Views);
}

/// <summary>A browser that gets push notifications.</summary>
/// <param name="SeenAt">When it last opened a reading page, to within a day.</param>
/// <param name="SentUpTo">The sequence number of the last arrival that has been dealt with.</param>
internal sealed record PushDevice(string Id, DeviceReport Report, DateTimeOffset SeenAt, long SentUpTo)
{
    // A login's cookie lasts for 30 days from its last renewal, and SeenAt may lag by one.
    private static readonly TimeSpan LoginLapse = TimeSpan.FromDays(31);

    public QuietHours? QuietHours { get; init; }

    /// <summary>Why the last message failed, or null.</summary>
    public string? Error { get; init; }

    /// <summary>When the quiet hours that are running end, or null if none are.</summary>
    public DateTimeOffset? QuietUntil(DateTimeOffset now) =>
        QuietHours?.EndAfter(now, TimeZones.Find(Report.TimeZone) ?? DateTimeZone.Utc);

    /// <summary>Whether the browser could still open the dashboard, and so may be told what is in it.</summary>
    public bool HasAccess(AccessRecords records, DateTimeOffset now)
    {
        if (Report.LoginId is not { } loginId)
        {
            return Caller.Local().IsCurrent(records);
        }

        return Caller.LoggedIn(loginId).IsCurrent(records) && now - SeenAt < LoginLapse;
    }
}
