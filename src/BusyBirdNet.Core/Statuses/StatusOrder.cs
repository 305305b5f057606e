using System.Runtime.CompilerServices;

namespace BusyBirdNet.Core.Statuses;

/// <summary>The two orders in which statuses are listed.</summary>
public static class StatusOrder
{
    // The generic comparisons are inlined into these lambdas, where they read an entry without interface calls.

    /// <summary>By date, newest first, then by id descending.</summary>
    public static Comparison<StatusEntry> Newest { get; } = (a, b) => CompareByDate(a, b);

    /// <summary>BusyBird's order: unacked first, then the latest acked, then as <see cref="Newest"/>.</summary>
    public static Comparison<StatusEntry> Timeline { get; } = (a, b) => CompareInTimelineOrder(a, b);

    /// <summary><see cref="Newest"/>, for entries or stored rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int CompareByDate<T>(T a, T b)
        where T : ISortableEntry
    {
        var byDate = b.CreatedAt.CompareTo(a.CreatedAt);
        if (byDate != 0)
        {
            return byDate;
        }

        var byId = b.Utf8Id.SequenceCompareTo(a.Utf8Id);
        return byId != 0 ? byId : a.TimelineId.CompareTo(b.TimelineId);
    }

    /// <summary><see cref="Timeline"/>, for entries or stored rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int CompareInTimelineOrder<T>(T a, T b)
        where T : ISortableEntry
    {
        var byAck = b.AckedAt.CompareTo(a.AckedAt);
        return byAck != 0 ? byAck : CompareByDate(a, b);
    }
}
