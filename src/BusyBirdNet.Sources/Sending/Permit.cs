using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The timelines whose statuses and logins a caller may use.</summary>
/// <param name="IsLimited">The caller may not use what belongs to no timeline.</param>
public sealed record Permit(IReadOnlyList<Timeline> Timelines, bool IsLimited)
{
    internal bool Covers(int timelineId) => !IsLimited || Timelines.Any(timeline => timeline.Id == timelineId);
}
