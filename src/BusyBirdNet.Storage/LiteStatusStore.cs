using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>
/// Reads entries from the index in memory and bodies from the database. Every write is planned on the writer thread.
/// </summary>
internal sealed class LiteStatusStore : IStatusStore
{
    /// <summary>How many ids of removed statuses a timeline remembers.</summary>
    public const int RememberedIds = 50_000;

    // Long removals go in several commits, so that other writes get their turn.
    private const int MaxRemovalsPerCommit = 2_000;
    private const int BodyCacheBytes = 6 << 20;

    // This serves bodies that have no known location: those still in the log, edited, or longer than a page.
    private readonly RecentCache<(long Sequence, ushort Revision), byte[]> bodyCache = new(BodyCacheBytes, body =>
        body.Length
    );
    private readonly Database database;
    private readonly StatusIndex index;
    private readonly StoreWriter writer;
    private readonly DamagedBodies damaged;

    public LiteStatusStore(
        Database database,
        StatusIndex index,
        StoreWriter writer,
        DamagedBodies damaged,
        string identity
    )
    {
        this.database = database;
        this.index = index;
        this.writer = writer;
        this.damaged = damaged;
        Identity = identity;
        writer.Committed += OnCommitted;
    }

    public event Action<StatusChange>? Changed;

    public long LastSequence => index.LastSequence;

    public string Identity { get; }

    public string? Fault => database.Fault;

    public UnackedCounts Counts(int timelineId) => index.Read(timelineId, timeline => timeline.Live.Counts);

    public IReadOnlySet<int> Levels(int timelineId) =>
        index.Read(timelineId, timeline => timeline.Live.Buckets.Keys.Select(key => key.Level).ToHashSet());

    public IReadOnlyDictionary<string, int> UnackedAuthors(int timelineId) =>
        index.Read(timelineId, timeline => new Dictionary<string, int>(timeline.UnackedAuthors));

    public StatusEntry? Find(int timelineId, string id) =>
        NullIfGone(index.Find(timelineId, Encoding.UTF8.GetBytes(id)));

    public StatusEntry? Find(long sequence) => NullIfGone(index.Find(sequence));

    public bool Knows(int timelineId, string id) => index.Find(timelineId, Encoding.UTF8.GetBytes(id)) is not null;

    public IReadOnlyList<StatusEntry> List(StatusQuery query, int count) => index.List(query, count);

    public IReadOnlyList<StatusEntry> Arrived(StatusQuery query, long after, int count) =>
        index.ListArrived(query, after, count);

    public int Count(StatusQuery query, StatusEntry? before = null) => index.Count(query, before);

    public Status? Load(StatusEntry entry)
    {
        var body = ReadBodyAtLocation(entry) ?? bodyCache.Find(CacheKey(entry)) ?? QueryBody(entry);
        return body is null ? null : new Status(entry, body);
    }

    public IReadOnlyList<StatusEntry> Story(long story, IEnumerable<int> timelineIds, int count)
    {
        List<StatusEntry> FindIn(int timelineId) =>
            index.Read(timelineId, timeline => timeline.FindStory(story).Take(count).ToList());

        return [.. timelineIds.SelectMany(FindIn).Take(count)];
    }

    public Task<IReadOnlyList<StatusEntry>> AddAsync(IReadOnlyList<Status> statuses, bool reviveDeleted) =>
        writer.RunAsync<IReadOnlyList<StatusEntry>>(
            commit => PlanAdds(commit, statuses, reviveDeleted),
            canShareCommit: true
        );

    public Task<int> EditAsync(int timelineId, IReadOnlyList<Status> statuses) =>
        writer.RunAsync(commit => PlanEdits(commit, timelineId, statuses));

    public Task<IReadOnlyList<StatusEntry>> UpdateAsync(
        Func<IEnumerable<StatusEntry>> select,
        Func<StatusEntry, StatusEntry> change
    ) => writer.RunAsync(commit => PlanUpdates(commit, select(), change));

    public Task<int> DeleteAsync(int timelineId, IReadOnlyList<string> ids) =>
        writer.RunAsync(commit =>
        {
            var entries = this.FindAll(timelineId, ids).Distinct().ToList();
            PlanRemovals(commit, timelineId, entries, StatusTraits.Deleted);
            return entries.Count;
        });

    public Task TrimAsync(int timelineId, int keep) => TrimAsync(timelineId, keep, ackedBefore: long.MaxValue);

    public Task TrimAsync(int timelineId, int keep, long ackedBefore) =>
        TrimAsync(timelineId, keep, ackedBefore, DateTimeOffset.MaxValue);

    public async Task TrimAsync(int timelineId, int keep, long ackedBefore, DateTimeOffset now)
    {
        var order = new TrimOrder(index, timelineId, now.ToUnixTimeSeconds());
        List<StatusEntry> FindExcess(int maxCount)
        {
            var excess = index.Read(timelineId, timeline => timeline.TrimmableCount) - keep;
            return excess <= 0 ? [] : order.ListFirst(Math.Min(excess, maxCount), ackedBefore);
        }

        while (FindExcess(maxCount: 1).Count > 0)
        {
            await writer.RunAsync(commit =>
                PlanRemovals(commit, timelineId, FindExcess(MaxRemovalsPerCommit), StatusTraits.Trimmed)
            );
        }
    }

    public async Task ClearAsync(int timelineId)
    {
        while (index.Read(timelineId, timeline => timeline.All.Any()))
        {
            await writer.RunAsync(commit =>
            {
                var entries = index.Read(timelineId, timeline => timeline.All.Take(MaxRemovalsPerCommit).ToList());
                entries.ForEach(commit.Forget);
            });
        }
    }

    private static StatusEntry? NullIfGone(StatusEntry? entry) => entry is { IsGone: false } ? entry : null;

    private static (long Sequence, ushort Revision) CacheKey(StatusEntry entry) => (entry.Sequence, entry.Revision);

    private static StatusChange ToStatusChange(int timelineId, IEnumerable<EntryChange> changes)
    {
        var outdated = changes.Where(change => change.OutdatesBody).Select(change => change.Entry.Sequence);
        var altered = changes.Where(change => change.KeepsStatus).Select(change => change.Entry.Sequence);
        var raised = changes
            .Where(change => change.RaisesLevel)
            .Select(change => new RaisedStatus(change.Entry.Sequence, change.Before!.Level));
        var marked = changes
            .Where(change => change.KeepsStatus)
            .Select(change => MarkChange.Between(change.Before!, change.After!))
            .Where(mark => mark.HasAny);
        return new StatusChange(timelineId, [.. outdated], [.. altered]) { Raised = [.. raised], Marked = [.. marked] };
    }

    private byte[]? ReadBodyAtLocation(StatusEntry entry)
    {
        var location = index.GetBodyLocation(entry.Sequence);
        return location.IsKnown ? database.ReadBody(entry.Sequence, location) : null;
    }

    private byte[]? QueryBody(StatusEntry entry)
    {
        if (damaged.Contains(entry))
        {
            return PlaceholderBody.For(entry);
        }

        byte[]? stored;
        try
        {
            stored = database.Read(engine => engine.FindStoredBody(entry.Sequence));
        }
        catch (RefusedException) when (database.IsDamaged)
        {
            return ReportDamaged(entry);
        }

        if (stored is null)
        {
            return null;
        }

        return StoredBody.Unpack(stored) is { } body ? bodyCache.Keep(CacheKey(entry), body) : ReportDamaged(entry);
    }

    /// <summary>Returns the placeholder.</summary>
    private byte[] ReportDamaged(StatusEntry entry)
    {
        damaged.Add(entry);
        return PlaceholderBody.For(entry);
    }

    private List<StatusEntry> PlanAdds(PendingCommit commit, IReadOnlyList<Status> statuses, bool reviveDeleted)
    {
        var added = new List<StatusEntry>();
        foreach (var (entry, body) in statuses)
        {
            var known = index.Find(entry.TimelineId, entry.Utf8Id);
            var countsAsNew = known is null || (reviveDeleted && known.Traits == StatusTraits.Deleted);
            if (countsAsNew && commit.TryAdd(entry, body, replaced: known) is { } numbered)
            {
                added.Add(numbered);
            }
        }

        return added;
    }

    private int PlanEdits(PendingCommit commit, int timelineId, IReadOnlyList<Status> statuses)
    {
        var distinct = statuses.DistinctBy(status => status.Entry.Id);
        foreach (var (edited, body) in distinct)
        {
            var before = NullIfGone(index.Find(timelineId, edited.Utf8Id));
            if (before is null || !ShouldReplaceBody(before, body))
            {
                continue;
            }

            var after = before with
            {
                Author = edited.Author,
                ReadingSeconds = edited.ReadingSeconds,
                Story = edited.Story,
                Source = edited.Source,
                Traits = (before.Traits & ~StatusTraits.Titled) | (edited.Traits & StatusTraits.Titled),
                Revision = (ushort)(before.Revision + 1),
            };
            commit.Change(before, after);
            commit.OtherWrites.Add(engine => engine.Bodies().Update(Tables.BodyRow(before.Sequence, body)));
        }

        return commit.Changes.Count;
    }

    private bool ShouldReplaceBody(StatusEntry entry, byte[] body)
    {
        // A placeholder, as from a damaged server that this one mirrors, must not replace the real thing.
        if (PlaceholderBody.Is(body) || Load(entry) is not { } stored)
        {
            return false;
        }

        // A copy in the cache may equal the new body while the one on the disk is damaged.
        return damaged.Contains(entry) || !stored.Body.AsSpan().SequenceEqual(body);
    }

    private IReadOnlyList<StatusEntry> PlanUpdates(
        PendingCommit commit,
        IEnumerable<StatusEntry> selected,
        Func<StatusEntry, StatusEntry> change
    )
    {
        // The selected entries may be old copies, so each is read again.
        var sequences = selected.Select(entry => entry.Sequence).Distinct();
        foreach (var before in this.FindAll(sequences))
        {
            var after = change(before);
            if (after != before)
            {
                commit.Change(before, after);
            }
        }

        return [.. commit.Changes.Select(changed => changed.Entry)];
    }

    /// <summary>Leaves only the ids of the entries, and forgets the oldest such ids to make room for them.</summary>
    private void PlanRemovals(PendingCommit commit, int timelineId, List<StatusEntry> entries, StatusTraits reason)
    {
        var forgotten = index.Read(timelineId, timeline =>
        {
            var excess = timeline.Gone.Count + entries.Count - RememberedIds;
            return timeline.Gone.Walk(from: null, reversed: false).Take(excess).Select(row => row.ToEntry()).ToList();
        });
        forgotten.ForEach(commit.Forget);

        foreach (var entry in entries)
        {
            var rememberedId = new StatusEntry
            {
                Sequence = entry.Sequence,
                TimelineId = timelineId,
                Utf8Id = entry.Utf8Id,
                Traits = reason,
            };
            commit.Change(entry, rememberedId);
        }
    }

    private void OnCommitted(PendingCommit commit)
    {
        foreach (var (entry, body) in commit.Arrivals)
        {
            bodyCache.Keep(CacheKey(entry), body);
        }

        var changesByTimeline = commit.Changes.GroupBy(change => change.Entry.TimelineId);
        foreach (var changes in changesByTimeline)
        {
            Changed?.Invoke(ToStatusChange(timelineId: changes.Key, changes));
        }
    }
}
