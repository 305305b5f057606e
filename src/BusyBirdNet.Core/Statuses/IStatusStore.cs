namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// Where statuses are stored. A write is stored whole or not at all, and is on disk before its task ends or any read
/// shows it. The cost of a call depends on what it returns or changes, not on the size of the timeline.
/// </summary>
public interface IStatusStore
{
    /// <summary>Raised after each commit, before its writers are answered. Handlers must not block or throw.</summary>
    event Action<StatusChange> Changed;

    /// <summary>The <see cref="StatusEntry.Sequence"/> of the latest arrival.</summary>
    long LastSequence { get; }

    /// <summary>A unique id of this store, as sequence numbers mean something only within one store.</summary>
    string Identity { get; }

    /// <summary>Why writes fail at present, or null.</summary>
    string? Fault { get; }

    UnackedCounts Counts(int timelineId);

    /// <summary>Each level that has a status, acked or not.</summary>
    IReadOnlySet<int> Levels(int timelineId);

    /// <summary>How many unacked statuses each author has.</summary>
    IReadOnlyDictionary<string, int> UnackedAuthors(int timelineId);

    StatusEntry? Find(int timelineId, string id);

    StatusEntry? Find(long sequence);

    /// <summary>Whether the id is stored, or remembered as trimmed or deleted.</summary>
    bool Knows(int timelineId, string id);

    /// <summary>The matching entries in the query's order, as of one moment.</summary>
    IReadOnlyList<StatusEntry> List(StatusQuery query, int count);

    /// <summary>The first matching entries that arrived after a sequence number, in that order.</summary>
    IReadOnlyList<StatusEntry> Arrived(StatusQuery query, long after, int count);

    /// <summary>
    /// How many matching entries lie by date strictly between <see cref="StatusQuery.From"/> and
    /// <paramref name="before"/>. Either may be null, for no bound.
    /// </summary>
    int Count(StatusQuery query, StatusEntry? before = null);

    /// <summary>
    /// The entry with its body, or null if it was removed meanwhile. A damaged body gives way to a placeholder, whose
    /// <c>busybird.damaged</c> is true.
    /// </summary>
    Status? Load(StatusEntry entry);

    /// <summary>
    /// At most <paramref name="count"/> statuses of these timelines that have the same story, whoever published them.
    /// </summary>
    IReadOnlyList<StatusEntry> Story(long story, IEnumerable<int> timelineIds, int count);

    /// <summary>Adds the statuses whose ids are new to their timelines, and returns those.</summary>
    /// <param name="reviveDeleted">Whether a deleted id counts as new. A trimmed one never does.</param>
    Task<IReadOnlyList<StatusEntry>> AddAsync(IReadOnlyList<Status> statuses, bool reviveDeleted);

    /// <summary>
    /// Replaces the bodies of the statuses that are stored and differ, and returns their number. Their position, level,
    /// ack, star and pin stay.
    /// </summary>
    Task<int> EditAsync(int timelineId, IReadOnlyList<Status> statuses);

    /// <summary>Changes the ack, level, star or pin of statuses, and returns those that changed.</summary>
    /// <param name="select">
    /// Runs while no other write does, so what it reads from the store still holds at the commit.
    /// </param>
    /// <param name="change">The new entry, or an equal one to leave the status alone.</param>
    Task<IReadOnlyList<StatusEntry>> UpdateAsync(
        Func<IEnumerable<StatusEntry>> select,
        Func<StatusEntry, StatusEntry> change
    );

    Task<int> DeleteAsync(int timelineId, IReadOnlyList<string> ids);

    /// <summary>
    /// Removes the last acked statuses beyond <paramref name="keep"/>. Starred and pinned ones are neither removed nor
    /// counted.
    /// </summary>
    Task TrimAsync(int timelineId, int keep);

    /// <summary>
    /// Trims as the other overload does, but spares what was acked at or after a Unix time. A store that cannot do that
    /// trims nothing.
    /// </summary>
    Task TrimAsync(int timelineId, int keep, long ackedBefore) => Task.CompletedTask;

    /// <summary>Trims as the other overloads do, but does not take an ack dated after now for the latest.</summary>
    Task TrimAsync(int timelineId, int keep, long ackedBefore, DateTimeOffset now) =>
        ackedBefore == long.MaxValue ? TrimAsync(timelineId, keep) : TrimAsync(timelineId, keep, ackedBefore);

    /// <summary>Removes all that a timeline holds or remembers, in as many commits as that takes.</summary>
    Task ClearAsync(int timelineId);
}

/// <summary>One commit's effect on one timeline.</summary>
/// <param name="Outdated">The sequence numbers of the statuses whose bodies were edited or removed.</param>
/// <param name="Altered">The sequence numbers of the statuses that changed, other than by arriving or leaving.</param>
public sealed record StatusChange(int TimelineId, IReadOnlyList<long> Outdated, IReadOnlyList<long> Altered)
{
    /// <summary>Those of the altered statuses that were unacked, or whose star or pin changed.</summary>
    public IReadOnlyList<MarkChange> Marked { get; init; } = [];

    /// <summary>Those of the altered statuses whose level went up.</summary>
    public IReadOnlyList<RaisedStatus> Raised { get; init; } = [];
}

public readonly record struct RaisedStatus(long Sequence, int FormerLevel);
