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

    /// <summary>Keeps only what arrived after this <see cref="StatusEntry.Sequence"/>, at a cost that follows how much did.</summary>
    public long? Since { get; init; }

    /// <summary>Leaves out what was acked before this Unix time, by passing over it.</summary>
    public long? AckedSince { get; init; }

    /// <summary>Negative when the first entry is listed before the second.</summary>
    public Comparison<StatusEntry> Order =>
        (ByDate ? StatusOrder.Newest : StatusOrder.Timeline) is var order && Reversed ? (a, b) => order(b, a) : order;

    /// <summary>Whether the entry arrived, and was acked, within the bounds.</summary>
    public bool AdmitsTimes(StatusEntry entry) =>
        entry.Sequence <= UpTo && !(entry.Sequence <= Since) && !(entry.AckedAt < AckedSince);

    public bool Admits(bool acked, int level, bool kept) =>
        AckState != (acked ? AckState.Unacked : AckState.Acked)
        && level >= MinLevel
        && level <= MaxLevel
        && (kept || !KeptOnly);
}
