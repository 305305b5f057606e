namespace BusyBirdNet.Learning.History;

/// <summary>What the reader has done with a status. The names are stored, so they must not change.</summary>
[Flags]
internal enum Signals
{
    None = 0,

    /// <summary>Marked read by itself, as by scrolling past it.</summary>
    Read = 1,

    /// <summary>Marked read as one of many, by a rule, or before it arrived here.</summary>
    ReadInBulk = 2,
    Opened = 4,

    /// <summary>Starred or pinned.</summary>
    Kept = 8,
    Liked = 16,

    /// <summary>Replied to or reposted.</summary>
    Answered = 32,

    /// <summary>The signals that a status's entry shows. The others are known from the history alone.</summary>
    OfEntry = Read | ReadInBulk | Opened | Kept,
}

/// <summary>What the reader has said of a status. The names are stored, so they must not change.</summary>
internal enum Verdict
{
    None,
    More,
    Less,
    WronglyRaised,
    WronglyLowered,
}
