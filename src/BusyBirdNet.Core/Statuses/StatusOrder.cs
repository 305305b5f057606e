namespace BusyBirdNet.Core.Statuses;

public static class StatusOrder
{
    /// <summary>By date, newest first, then by id descending.</summary>
    public static Comparison<StatusEntry> Newest { get; } = CompareDates;

    /// <summary>BusyBird's order: unacked first, then the latest acked, then as <see cref="Newest"/>.</summary>
    public static Comparison<StatusEntry> Timeline { get; } =
        (a, b) => a.AckedAt != b.AckedAt ? b.AckedAt.CompareTo(a.AckedAt) : CompareDates(a, b);

    private static int CompareDates(StatusEntry a, StatusEntry b) =>
        a.CreatedAt != b.CreatedAt ? b.CreatedAt.CompareTo(a.CreatedAt)
        : b.Utf8Id.AsSpan().SequenceCompareTo(a.Utf8Id) is not 0 and var byId ? byId
        : a.TimelineId.CompareTo(b.TimelineId);
}
