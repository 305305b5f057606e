using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// A set of statuses, sorted into buckets and counted: those of a timeline, or of one source within it.
/// </summary>
internal sealed class BucketSet
{
    private readonly EntryTable table;
    private UnackedCounts? cachedCounts;
    private int opened;

    /// <param name="handles">The rows to start with. None may be gone.</param>
    public BucketSet(EntryTable table, List<int> handles)
    {
        this.table = table;
        var handlesByBucket = new Dictionary<BucketKey, List<int>>();
        foreach (var handle in handles)
        {
            var row = table[handle];
            handlesByBucket.GetOrAdd(BucketKey.Of(row), () => []).Add(handle);
            UpdateCounts(row, +1);
        }

        Buckets = handlesByBucket.ToDictionary(
            bucket => bucket.Key,
            bucket => new EntryBucket(table, bucket.Key.Acked, CollectionsMarshal.AsSpan(bucket.Value))
        );
    }

    /// <summary>No bucket is empty.</summary>
    public Dictionary<BucketKey, EntryBucket> Buckets { get; }

    public int Count { get; private set; }

    public UnackedCounts Counts => cachedCounts ??= CountUnacked();

    public SourceTotals Totals => new(Count, Counts.Total, opened);

    public void Add(int handle)
    {
        var row = table[handle];
        UpdateCounts(row, +1);
        var key = BucketKey.Of(row);
        if (!Buckets.TryGetValue(key, out var bucket))
        {
            bucket = new EntryBucket(table, key.Acked, []);
            Buckets.Add(key, bucket);
        }

        bucket.Add(handle);
    }

    public void Remove(int handle)
    {
        var row = table[handle];
        UpdateCounts(row, -1);
        var key = BucketKey.Of(row);
        var bucket = Buckets[key];
        bucket.Remove(handle);
        if (bucket.Count == 0)
        {
            Buckets.Remove(key);
        }
    }

    private UnackedCounts CountUnacked()
    {
        var unacked = Buckets.Where(bucket => !bucket.Key.Acked);
        var parts = unacked.Select(bucket => new LevelCount(
            bucket.Key.Level,
            bucket.Value.Count,
            bucket.Value.ReadingSeconds
        ));
        return UnackedCounts.Sum(parts);
    }

    /// <param name="change">+1 for a row that is added, and -1 for one that is removed.</param>
    private void UpdateCounts(EntryRow row, int change)
    {
        Count += change;
        if (row.Traits.HasFlag(StatusTraits.Opened))
        {
            opened += change;
        }

        if (!row.IsAcked)
        {
            cachedCounts = null;
        }
    }
}
