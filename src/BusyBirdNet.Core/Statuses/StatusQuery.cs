namespace BusyBirdNet.Core.Statuses;

public enum AckState
{
    Any,
    Acked,
    Unacked,
}

public sealed record StatusQuery(params IReadOnlyList<int> TimelineIds)
{
    public AckState AckState { get; init; }

    public int MinLevel { get; init; } = int.MinValue;

    public int MaxLevel { get; init; } = int.MaxValue;

    /// <summary>Only starred and pinned statuses.</summary>
    public bool KeptOnly { get; init; }

    /// <summary>Lists by <see cref="StatusOrder.Newest"/>, which no ack changes, instead of <see cref="StatusOrder.Timeline"/>.</summary>
    public bool ByDate { get; init; }

    public bool Reversed { get; init; }

    /// <summary>Starts at this entry's place in the order, whether or not it matches or still exists.</summary>
    public StatusEntry? From { get; init; }

    /// <summary>Leaves out what arrived after this <see cref="StatusEntry.Sequence"/>.</summary>
    public long UpTo { get; init; } = long.MaxValue;

    public bool Admits(bool acked, int level, bool kept) =>
        AckState != (acked ? AckState.Unacked : AckState.Acked) && level >= MinLevel && level <= MaxLevel && (kept || !KeptOnly);
}
