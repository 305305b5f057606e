namespace BusyBirdNet.Core.Statuses;

/// <summary>How many of a source's statuses a timeline holds, and how many of those the reader opened.</summary>
public readonly record struct SourceTotals(int Stored, int Unacked, int Opened);

/// <summary>
/// Counts of statuses by their source, which is given as its <see cref="SourceHash"/>. They are kept as entries change,
/// so no call costs more in a larger timeline.
/// </summary>
public interface ISourceCounts
{
    UnackedCounts Unacked(int timelineId, long source);

    /// <summary>Every source that has a status in the timeline. Statuses without a source are left out.</summary>
    IReadOnlyDictionary<long, SourceTotals> Totals(int timelineId);
}
