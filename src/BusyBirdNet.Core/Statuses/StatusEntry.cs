using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// All of a status but its body: the fields that order it, are counted, or change. The store has every entry in memory,
/// and returns a new copy each time.
/// </summary>
public sealed record StatusEntry : ISortableEntry
{
    /// <summary>The <see cref="AckedAt"/> of an unacked status, which sorts it before every acked one.</summary>
    public const long Unacked = long.MaxValue;

    private readonly IdBytes id;

    /// <summary>Rises with arrival across all timelines, and is never used twice.</summary>
    public long Sequence { get; init; }

    public int TimelineId { get; init; }

    public required byte[] Utf8Id
    {
        get => id.Bytes;
        init => id = new IdBytes(value);
    }

    /// <summary>Unix seconds.</summary>
    public long CreatedAt { get; init; }

    /// <summary>Unix seconds, or <see cref="Unacked"/>.</summary>
    public long AckedAt { get; init; } = Unacked;

    /// <summary>The UTC offset that the time of the ack is written with.</summary>
    public short AckedOffsetMinutes { get; init; }

    public int Level { get; init; }

    /// <summary>Why the status has its level. Null if that is 0 and no source or rule had a part in it.</summary>
    public Ruling? Ruling { get; init; }

    /// <summary>See <see cref="Stories.StoryKey"/>.</summary>
    public long Story { get; init; }

    /// <summary>The <see cref="SourceHash"/> of the source that brought the status.</summary>
    public long Source { get; init; }

    /// <summary>When the status was stored, in Unix seconds.</summary>
    public long ArrivedAt { get; init; }

    public string Author { get; init; } = "";

    public ushort ReadingSeconds { get; init; }

    /// <summary>Rises with each edit, so that what was derived from an earlier body is known to be stale.</summary>
    public ushort Revision { get; init; }

    public StatusTraits Traits { get; init; }

    public PinColor Pin { get; init; }

    public string Id => Encoding.UTF8.GetString(Utf8Id);

    /// <summary>The level without what learning added to it.</summary>
    public int BaseLevel => Level - (Ruling?.Learned?.Shift ?? 0);

    public bool IsAcked => EntryState.IsAcked(AckedAt);

    public bool IsStarred => EntryState.IsStarred(Traits);

    public bool IsOpened => Traits.HasFlag(StatusTraits.Opened);

    public bool IsTitled => Traits.HasFlag(StatusTraits.Titled);

    /// <summary>Starred or pinned, and so safe from retention.</summary>
    public bool IsKept => EntryState.IsKept(Traits, Pin);

    /// <summary>Trimmed or deleted, so that only the id is remembered.</summary>
    public bool IsGone => EntryState.IsGone(Traits);

    ReadOnlySpan<byte> ISortableEntry.Utf8Id => Utf8Id;

    /// <summary>
    /// The position, in the order by date, that separates the statuses dated before a time from the rest.
    /// </summary>
    public static StatusEntry DateBoundary(DateTimeOffset time) =>
        new()
        {
            CreatedAt = time.ToUnixTimeSeconds(),
            Utf8Id = [],
            TimelineId = int.MaxValue,
        };

    public StatusEntry WithAck(DateTimeOffset? time) =>
        this with
        {
            AckedAt = time?.ToUnixTimeSeconds() ?? Unacked,
            AckedOffsetMinutes = (short)(time?.TotalOffsetMinutes ?? 0),
            Traits = Traits & ~StatusTraits.AckedInBulk,
        };

    /// <summary>The entry as acked without having been seen, as by "mark all read" or by a rule.</summary>
    internal StatusEntry WithBulkAck(DateTimeOffset time) =>
        WithAck(time) with
        {
            Traits = Traits | StatusTraits.AckedInBulk,
        };

    public StatusEntry AsOpened() => this with { Traits = Traits | StatusTraits.Opened };

    /// <summary>
    /// The entry with its source and <see cref="StatusTraits.Titled"/> as the status's JSON gives them.
    /// </summary>
    internal StatusEntry WithSourceAndTitleOf(JsonElement status)
    {
        var hasTitle = !string.IsNullOrWhiteSpace(status.Shown().Field("busybird").Text("title"));
        var traits = hasTitle ? Traits | StatusTraits.Titled : Traits & ~StatusTraits.Titled;
        return this with { Source = SourceHash.OfStatus(status), Traits = traits };
    }

    public StatusEntry WithStar(bool starred) =>
        this with
        {
            Traits = starred ? Traits | StatusTraits.Starred : Traits & ~StatusTraits.Starred,
        };

    /// <summary>
    /// The entry with this learned level in place of any other. A level that a rule has set takes none, and neither
    /// does one that would overflow.
    /// </summary>
    public StatusEntry WithLearned(LearnedLevel? learned)
    {
        var ruling = Ruling ?? new Ruling(0, Origin.Posted);
        var shift = learned?.Shift ?? 0;
        var shifted = (long)BaseLevel + shift;
        if (shift == 0 || ruling.WasSetByRule || shifted is < int.MinValue or > int.MaxValue)
        {
            return this with { Level = BaseLevel, Ruling = (ruling with { Learned = null }).NullIfEmpty() };
        }

        return this with
        {
            Level = (int)shifted,
            Ruling = ruling with { Learned = learned },
        };
    }

    /// <summary>Compares ids by their content, so that two copies of an entry are equal.</summary>
    private readonly record struct IdBytes(byte[] Bytes)
    {
        public bool Equals(IdBytes other) => Bytes.AsSpan().SequenceEqual(other.Bytes);

        public override int GetHashCode() => Bytes.Length;
    }
}
