using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;

namespace BusyBirdNet.Storage.Index;

/// <summary>One timeline's ids, order and counts. It is used only under <see cref="StatusIndex"/>'s lock.</summary>
internal sealed class TimelineIndex
{
    private readonly EntryTable table;
    private readonly HashSet<int> byId;
    private readonly OrderedEntries byStory;
    private UnackedCounts? cachedCounts;

    public TimelineIndex(EntryTable table, List<int> handles)
    {
        this.table = table;
        byId = new HashSet<int>(handles, new IdComparer(table));

        var handlesByBucket = new Dictionary<BucketKey, List<int>>();
        var gone = new List<int>();
        var withStory = new List<int>(handles.Count);
        foreach (var handle in handles)
        {
            var row = table[handle];
            var group = row.IsGone ? gone : handlesByBucket.GetOrAdd(BucketKey.Of(row), () => []);
            group.Add(handle);
            UpdateCounts(row, +1);
            if (row.Story != StoryKey.None)
            {
                withStory.Add(handle);
            }
        }

        Buckets = handlesByBucket.ToDictionary(
            bucket => bucket.Key,
            bucket => new EntryBucket(table, bucket.Key.Acked, CollectionsMarshal.AsSpan(bucket.Value))
        );
        Gone = new OrderedEntries(table, CompareBySequence, row => row.Sequence, CollectionsMarshal.AsSpan(gone));
        byStory = new OrderedEntries(table, CompareByStory, row => row.Story, CollectionsMarshal.AsSpan(withStory));
    }

    /// <summary>The statuses that are not gone. No bucket is empty.</summary>
    public Dictionary<BucketKey, EntryBucket> Buckets { get; }

    /// <summary>The remembered ids of removed statuses, earliest arrival first.</summary>
    public OrderedEntries Gone { get; }

    public Dictionary<string, int> UnackedAuthors { get; } = [];

    /// <summary>How many statuses retention may remove.</summary>
    public int TrimmableCount { get; private set; }

    /// <summary>Every entry, remembered ids included, in no order.</summary>
    public IEnumerable<StatusEntry> All => byId.Select(handle => table[handle].ToEntry());

    public UnackedCounts Counts => cachedCounts ??= CountUnacked();

    public StatusEntry? Find(byte[] id)
    {
        var lookup = byId.GetAlternateLookup<ReadOnlySpan<byte>>();
        return lookup.TryGetValue(id, out var handle) ? table[handle].ToEntry() : null;
    }

    /// <summary>The entries that have this story, whoever published them.</summary>
    public IEnumerable<StatusEntry> FindStory(long story)
    {
        var lowestKey = StoryKey.WithoutPublisher(story);
        var start = EntryRow.Of(new StatusEntry { Utf8Id = [], Story = lowestKey });
        return byStory
            .Walk(start, reversed: false)
            .TakeWhile(row => StoryKey.WithoutPublisher(row.Story) == lowestKey)
            .Select(row => row.ToEntry());
    }

    public void Add(int handle)
    {
        var row = table[handle];
        byId.Add(handle);
        UpdateCounts(row, +1);
        if (row.Story != StoryKey.None)
        {
            byStory.Add(handle);
        }

        if (row.IsGone)
        {
            Gone.Add(handle);
            return;
        }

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
        byId.Remove(handle);
        UpdateCounts(row, -1);
        if (row.Story != StoryKey.None)
        {
            byStory.Remove(handle);
        }

        if (row.IsGone)
        {
            Gone.Remove(handle);
            return;
        }

        var key = BucketKey.Of(row);
        var bucket = Buckets[key];
        bucket.Remove(handle);
        if (bucket.Count == 0)
        {
            Buckets.Remove(key);
        }
    }

    private static int CompareBySequence(EntryRow a, EntryRow b) => a.Sequence.CompareTo(b.Sequence);

    private static int CompareByStory(EntryRow a, EntryRow b)
    {
        var order = a.Story.CompareTo(b.Story);
        return order != 0 ? order : CompareBySequence(a, b);
    }

    private UnackedCounts CountUnacked()
    {
        var parts = Buckets
            .Where(bucket => !bucket.Key.Acked)
            .Select(bucket => new LevelCount(bucket.Key.Level, bucket.Value.Count, bucket.Value.ReadingSeconds));
        return UnackedCounts.Sum(parts);
    }

    /// <param name="change">+1 for a row that is added, and -1 for one that is removed.</param>
    private void UpdateCounts(EntryRow row, int change)
    {
        if (row.IsGone)
        {
            return;
        }

        if (row.IsAcked)
        {
            TrimmableCount += row.IsKept ? 0 : change;
            return;
        }

        cachedCounts = null;
        var author = row.Author;
        ref var authorCount = ref CollectionsMarshal.GetValueRefOrAddDefault(UnackedAuthors, author, out _);
        authorCount += change;
        if (authorCount == 0)
        {
            UnackedAuthors.Remove(author);
        }
    }
}
