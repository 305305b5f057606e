namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// The fields that <see cref="StatusOrder"/> sorts by, which both a <see cref="StatusEntry"/> and a stored row have.
/// Use it only as a generic constraint: a row is a struct, and would otherwise be boxed.
/// </summary>
internal interface ISortableEntry
{
    long AckedAt { get; }

    long CreatedAt { get; }

    ReadOnlySpan<byte> Utf8Id { get; }

    int TimelineId { get; }
}
