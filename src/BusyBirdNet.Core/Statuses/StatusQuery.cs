namespace BusyBirdNet.Core.Statuses;

public enum AckState
{
    Any,
    Acked,
    Unacked,
}

/// <summary>Which entries to list or count, and in which order.</summary>
public sealed record StatusQuery(params IReadOnlyList<int> TimelineIds)
{
    public AckState AckState { get; init; }

    public int MinLevel { get; init; } = int.MinValue;

    public int MaxLevel { get; init; } = int.MaxValue;

    /// <summary>
    /// Holds the bounds on the level to <see cref="StatusEntry.BaseLevel"/>. Only arrivals can be asked for so: with
    /// <see cref="Since"/>, or through <see cref="IStatusStore.Arrived"/>.
    /// </summary>
    public bool IgnoresLearning { get; init; }

    /// <summary>Only starred and pinned statuses.</summary>
    public bool KeptOnly { get; init; }

    /// <summary>Only the statuses of the source with this <see cref="SourceHash"/>. Null for all.</summary>
    public long? Source { get; init; }

    /// <summary>
    /// Lists by <see cref="StatusOrder.Newest"/>, which no ack changes, instead of <see cref="StatusOrder.Timeline"/>.
    /// </summary>
    public bool ByDate { get; init; }

    public bool Reversed { get; init; }

    /// <summary>Starts at this entry's place in the order, whether or not it matches or still exists.</summary>
    public StatusEntry? From { get; init; }

    /// <summary>Leaves out what arrived after this <see cref="StatusEntry.Sequence"/>.</summary>
    public long UpTo { get; init; } = long.MaxValue;

    /// <summary>
    /// Keeps only what arrived after this <see cref="StatusEntry.Sequence"/>. The cost grows with how much did.
    /// </summary>
    public long? Since { get; init; }

    /// <summary>Leaves out what was acked before this Unix time. The store has to walk past each such entry.</summary>
    public long? AckedSince { get; init; }

    /// <summary>Negative when the first entry is listed before the second.</summary>
    public Comparison<StatusEntry> Order
    {
        get
        {
            var order = ByDate ? StatusOrder.Newest : StatusOrder.Timeline;
            return Reversed ? (a, b) => order(b, a) : order;
        }
    }

    /// <summary>Whether the entry arrived, and was acked, within the bounds.</summary>
    public bool AdmitsTimes(StatusEntry entry) => AdmitsTimes(entry.Sequence, entry.AckedAt);

    /// <summary>Whether an entry in this state is asked for.</summary>
    public bool Admits(bool acked, int level, bool kept) =>
        AdmitsAckState(acked) && level >= MinLevel && level <= MaxLevel && (kept || !KeptOnly);

    internal bool AdmitsTimes(long sequence, long ackedAt)
    {
        var arrivedInRange = sequence <= UpTo && (Since is null || sequence > Since);
        var ackedInRange = AckedSince is null || ackedAt >= AckedSince;
        return arrivedInRange && ackedInRange;
    }

    internal bool AdmitsSource(long source) => Source is null || source == Source;

    internal bool AdmitsAckState(bool acked) => acked ? AckState != AckState.Unacked : AckState != AckState.Acked;
}
