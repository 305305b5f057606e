using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Learning.History;

namespace BusyBirdNet.Learning.Levels;

/// <summary>The statuses that one round of levelling looks at, as of one moment.</summary>
internal sealed class StatusPool
{
    private const int MaxUnread = 20_000;
    private const int MaxRecent = 10_000;
    private const int SampleSize = 1_000;

    public StatusPool(IStatusStore store, IReadOnlyList<int> timelineIds)
    {
        TimelineIds = timelineIds;
        var newestFirst = new StatusQuery(timelineIds) { ByDate = true };
        Unread = store.List(newestFirst with { AckState = AckState.Unacked }, MaxUnread);

        var read = store.List(newestFirst with { AckState = AckState.Acked }, MaxRecent);
        All = [.. Unread.Concat(read).DistinctBy(entry => entry.Sequence)];

        var recent = All.OrderByDescending(entry => entry.CreatedAt).Take(MaxRecent);
        Sample = [.. recent.OrderBy(entry => SequenceLottery.Draw(-entry.Sequence)).Take(SampleSize)];
    }

    public IReadOnlyList<int> TimelineIds { get; }

    /// <summary>The statuses that get a level.</summary>
    public IReadOnlyList<StatusEntry> Unread { get; }

    /// <summary>Those, and the newest read ones.</summary>
    public IReadOnlyList<StatusEntry> All { get; }

    /// <summary>
    /// A fair sample of the newest statuses, which says what a high score is. It has read ones too, or reading the
    /// raised statuses would raise the next tenth, without end.
    /// </summary>
    public IReadOnlyList<StatusEntry> Sample { get; }
}
