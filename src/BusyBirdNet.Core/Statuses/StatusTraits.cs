namespace BusyBirdNet.Core.Statuses;

/// <summary>The flags of a status. The numbers are stored, so they must not change.</summary>
[Flags]
public enum StatusTraits : byte
{
    None = 0,
    Starred = 1,

    /// <summary>The status came with <c>busybird.level</c>, so even a 0 is written back.</summary>
    LevelGiven = 2,

    /// <summary>The status came with a <c>busybird</c> object, so even an empty one is written back.</summary>
    ObjectGiven = 4,

    /// <summary>Removed by retention. Only the id is remembered, so that the status is not taken for new.</summary>
    Trimmed = 8,

    /// <summary>Removed on request. Only the id is remembered, so that no source brings the status back.</summary>
    Deleted = 16,

    /// <summary>The reader opened the status, or followed its link.</summary>
    Opened = 32,

    /// <summary>The status has a title, as an article does and a short post does not.</summary>
    Titled = 64,

    /// <summary>The status was acked by a rule, or as one of many, and so was probably not read.</summary>
    AckedInBulk = 128,
}
