using System.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Stored by number.</summary>
public enum PinColor : byte
{
    None = 0,
    Red = 1,
    Orange = 2,
    Yellow = 3,
    Green = 4,
    Blue = 5,
    Black = 6,
}

/// <summary>Stored by number.</summary>
[Flags]
public enum StatusTraits : byte
{
    None = 0,
    Starred = 1,

    /// <summary>It came with <c>busybird.level</c>, so even a 0 is written back.</summary>
    LevelGiven = 2,

    /// <summary>It came with a <c>busybird</c> object, so even an empty one is written back.</summary>
    ObjectGiven = 4,

    /// <summary>Removed by retention. Only the id is remembered, so that it is not taken for new.</summary>
    Trimmed = 8,

    /// <summary>Removed on request. Only the id is remembered, so that no source brings it back.</summary>
    Deleted = 16,
}

/// <summary>All of a status but its body: what orders, counts and changes. The store has these in memory, and gives a new copy each time.</summary>
public sealed record StatusEntry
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

    public short AckedOffsetMinutes { get; init; }

    public int Level { get; init; }

    /// <summary>Null when it is at level 0 and nothing has had a say.</summary>
    public Ruling? Ruling { get; init; }

    /// <summary>See <see cref="Stories.StoryKey"/>.</summary>
    public long Story { get; init; }

    public string Author { get; init; } = "";

    public ushort ReadingSeconds { get; init; }

    /// <summary>Steps with each edit of the body, so that what was derived from an earlier one is known to be stale.</summary>
    public ushort Revision { get; init; }

    public StatusTraits Traits { get; init; }

    public PinColor Pin { get; init; }

    public string Id => Encoding.UTF8.GetString(Utf8Id);

    public bool IsAcked => AckedAt != Unacked;

    public bool IsStarred => (Traits & StatusTraits.Starred) != 0;

    /// <summary>Starred or pinned, and so safe from retention.</summary>
    public bool IsKept => IsStarred || Pin != PinColor.None;

    public bool IsGone => (Traits & (StatusTraits.Trimmed | StatusTraits.Deleted)) != 0;

    public StatusEntry WithAck(DateTimeOffset? time) =>
        this with
        {
            AckedAt = time?.ToUnixTimeSeconds() ?? Unacked,
            AckedOffsetMinutes = (short)(time?.TotalOffsetMinutes ?? 0),
        };

    public StatusEntry WithStar(bool starred) =>
        this with
        {
            Traits = starred ? Traits | StatusTraits.Starred : Traits & ~StatusTraits.Starred,
        };

    // So that two copies of an entry are equal.
    private readonly record struct IdBytes(byte[] Bytes)
    {
        public bool Equals(IdBytes other) => Bytes.AsSpan().SequenceEqual(other.Bytes);

        public override int GetHashCode() => Bytes.Length;
    }
}
