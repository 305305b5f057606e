using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage.Index;

/// <summary>Every committed entry, in memory. It answers all questions about order and counts.</summary>
internal sealed class StatusIndex
{
    private readonly Lock sync = new();
    private readonly EntryTable table = new();
    private readonly Dictionary<int, TimelineIndex> timelines;
    private readonly TimelineIndex emptyTimeline;

    public StatusIndex(List<EntryBlock> storedBlocks)
    {
        var handlesByTimeline = new Dictionary<int, List<int>>();
        foreach (var block in storedBlocks)
        {
            table.Put(block);
            foreach (var row in block.Rows)
            {
                var handles = handlesByTimeline.GetOrAdd(row.TimelineId, () => []);
                handles.Add(table.GetHandle(row.Sequence));
            }
        }

        emptyTimeline = new TimelineIndex(table, []);
        timelines = handlesByTimeline.ToDictionary(pair => pair.Key, pair => new TimelineIndex(table, pair.Value));

        // The last block may once have been fuller, so numbering resumes after it.
        if (storedBlocks.Count > 0)
        {
            var nextBlockNumber = storedBlocks.Max(block => block.Number) + 1;
            LastSequence = (nextBlockNumber * EntryBlock.Size) - 1;
        }
    }

    public long LastSequence { get; private set; }

    /// <param name="read">Runs under the lock, and must finish its reading before it returns.</param>
    public T Read<T>(int timelineId, Func<TimelineIndex, T> read)
    {
        lock (sync)
        {
            return read(GetTimeline(timelineId));
        }
    }

    /// <summary>Finds remembered ids too.</summary>
    public StatusEntry? Find(int timelineId, byte[] id)
    {
        lock (sync)
        {
            return GetTimeline(timelineId).Find(id);
        }
    }

    public StatusEntry? Find(long sequence)
    {
        lock (sync)
        {
            return table.FindHandle(sequence) is { } handle ? table[handle].ToEntry() : null;
        }
    }

    /// <summary>
    /// Where the body was last seen. That is unknown if the status is gone or was ever edited, as the data file may
    /// then lag behind the log.
    /// </summary>
    public RowLocation GetBodyLocation(long sequence)
    {
        lock (sync)
        {
            if (table.FindHandle(sequence) is not { } handle)
            {
                return RowLocation.Unknown;
            }

            var row = table[handle];
            return row.IsGone || row.Revision > 0 ? RowLocation.Unknown : table.BodyLocation(handle);
        }
    }

    public void SetBodyLocation(long sequence, RowLocation location)
    {
        lock (sync)
        {
            if (table.FindHandle(sequence) is { } handle)
            {
                table.BodyLocation(handle) = location;
            }
        }
    }

    /// <summary>A block is never changed, only replaced, so later commits do not affect the result.</summary>
    public List<EntryBlock> SnapshotBlocks()
    {
        lock (sync)
        {
            return [.. table.Blocks];
        }
    }

    /// <summary>The block with this number, or an empty one.</summary>
    public EntryBlock GetBlock(long number)
    {
        lock (sync)
        {
            return table.FindBlock(number) ?? new EntryBlock(number, []);
        }
    }

    /// <summary>The sequence numbers of the statuses that were ever edited.</summary>
    public List<long> ListEdited()
    {
        var rows = SnapshotBlocks().SelectMany(block => block.Rows);
        return [.. rows.Where(row => row.Revision > 0).Select(row => row.Sequence)];
    }

    /// <inheritdoc cref="IStatusStore.Arrived"/>
    public List<StatusEntry> ListArrived(StatusQuery query, long after, int count)
    {
        lock (sync)
        {
            return [.. ArrivalsAfter(query, after).Where(query.AdmitsTimes).Take(count)];
        }
    }

    /// <inheritdoc cref="IStatusStore.List"/>
    /// <param name="bucketFilter">Narrows the query further.</param>
    public List<StatusEntry> List(StatusQuery query, int count, Func<BucketKey, bool>? bucketFilter = null)
    {
        lock (sync)
        {
            return query.Since is { } since
                ? SortArrivals(query, since, count)
                : BucketMerge.List(BucketsFor(query, bucketFilter), query, count);
        }
    }

    /// <inheritdoc cref="IStatusStore.Count"/>
    public int Count(StatusQuery query, StatusEntry? before)
    {
        query = query with { ByDate = true };
        var order = query.Order;
        bool IsBetween(StatusEntry entry) =>
            (query.From is null || order(query.From, entry) < 0) && (before is null || order(entry, before) < 0);

        lock (sync)
        {
            if (query.Since is { } since)
            {
                return ArrivalsAfter(query, since).Count(entry => query.AdmitsTimes(entry) && IsBetween(entry));
            }

            var sets = BucketsFor(query).Select(bucket => bucket.Value.ByDate);
            EntryRow? start = query.From is null ? null : EntryRow.Of(query.From);
            EntryRow? end = before is null ? null : EntryRow.Of(before);
            if (query.AckedSince is not null)
            {
                return sets.Sum(set => CountRowByRow(set, query, start, end));
            }

            var inRange = sets.Sum(set => query.Reversed ? set.CountBetween(end, start) : set.CountBetween(start, end));
            var arrivedTooLate = ArrivalsAfter(query, query.UpTo).Count(IsBetween);
            return inRange - arrivedTooLate;
        }
    }

    /// <summary>Shows a commit to readers, all at once.</summary>
    public void Apply(List<EntryChange> changes, List<EntryBlock> changedBlocks)
    {
        lock (sync)
        {
            // A row can be found in its sets only while its block is as it was, so the old rows are removed first.
            foreach (var (before, _) in changes)
            {
                if (before is not null)
                {
                    timelines[before.TimelineId].Remove(table.GetHandle(before.Sequence));
                }
            }

            changedBlocks.ForEach(table.Put);
            foreach (var (_, after) in changes)
            {
                if (after is not null)
                {
                    GetOrAddTimeline(after.TimelineId).Add(table.GetHandle(after.Sequence));
                    LastSequence = Math.Max(LastSequence, after.Sequence);
                }
            }
        }
    }

    /// <summary>Counts the rows strictly between two others whose times the query admits.</summary>
    private static int CountRowByRow(OrderedEntries byDate, StatusQuery query, EntryRow? start, EntryRow? end)
    {
        bool Precedes(EntryRow a, EntryRow b) =>
            query.Reversed ? StatusOrder.CompareByDate(b, a) < 0 : StatusOrder.CompareByDate(a, b) < 0;

        var count = 0;
        foreach (var row in byDate.Walk(start, query.Reversed))
        {
            if (end is not null && !Precedes(row, end.Value))
            {
                break;
            }

            var isPastStart = start is null || Precedes(start.Value, row);
            if (isPastStart && query.AdmitsTimes(row.Sequence, row.AckedAt))
            {
                count++;
            }
        }

        return count;
    }

    private TimelineIndex GetTimeline(int id) => timelines.GetValueOrDefault(id, emptyTimeline);

    private TimelineIndex GetOrAddTimeline(int id)
    {
        if (!timelines.TryGetValue(id, out var timeline))
        {
            timeline = new TimelineIndex(table, []);
            timelines.Add(id, timeline);
        }

        return timeline;
    }

    private List<StatusEntry> SortArrivals(StatusQuery query, long since, int count)
    {
        var order = Comparer<StatusEntry>.Create(query.Order);
        bool IsListed(StatusEntry entry) =>
            query.AdmitsTimes(entry) && (query.From is null || order.Compare(query.From, entry) <= 0);

        return [.. ArrivalsAfter(query, since).Where(IsListed).Order(order).Take(count)];
    }

    /// <summary>The entries after a sequence number that have the query's timelines and state, in that order.</summary>
    private IEnumerable<StatusEntry> ArrivalsAfter(StatusQuery query, long sequence)
    {
        var timelineIds = query.TimelineIds.ToHashSet();
        var firstBlock = Math.Max(sequence, 0) / EntryBlock.Size;
        var lastBlock = LastSequence / EntryBlock.Size;
        for (var number = firstBlock; number <= lastBlock; number++)
        {
            var rows = table.FindBlock(number)?.LiveRows ?? [];
            foreach (var row in rows)
            {
                var isArrival = row.Sequence > sequence && timelineIds.Contains(row.TimelineId);
                var level = query.IgnoresLearning ? row.Level - row.LearnedShift : row.Level;
                if (isArrival && query.AdmitsSource(row.Source) && query.Admits(row.IsAcked, level, row.IsKept))
                {
                    yield return row.ToEntry();
                }
            }
        }
    }

    private IEnumerable<KeyValuePair<BucketKey, EntryBucket>> BucketsFor(
        StatusQuery query,
        Func<BucketKey, bool>? filter = null
    )
    {
        bool IsWanted(BucketKey key) => query.Admits(key.Acked, key.Level, key.Kept) && (filter is null || filter(key));

        var buckets = query.TimelineIds.SelectMany(id => GetTimeline(id).BucketsOf(query.Source));
        return buckets.Where(bucket => IsWanted(bucket.Key));
    }
}
