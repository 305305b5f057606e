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

    public TimelineIndex(EntryTable table, List<int> handles)
    {
        this.table = table;
        byId = new HashSet<int>(handles, new IdComparer(table));

        var live = new List<int>(handles.Count);
        var gone = new List<int>();
        var withStory = new List<int>(handles.Count);
        var handlesBySource = new Dictionary<long, List<int>>();
        foreach (var handle in handles)
        {
            var row = table[handle];
            if (row.IsGone)
            {
                gone.Add(handle);
                continue;
            }

            live.Add(handle);
            UpdateCounts(row, +1);
            if (row.Story != StoryKey.None)
            {
                withStory.Add(handle);
            }

            if (row.Source != SourceHash.None)
            {
                handlesBySource.GetOrAdd(row.Source, () => []).Add(handle);
            }
        }

        Live = new BucketSet(table, live);
        BySource = handlesBySource.ToDictionary(source => source.Key, source => new BucketSet(table, source.Value));
        Gone = new OrderedEntries(table, CompareBySequence, row => row.Sequence, CollectionsMarshal.AsSpan(gone));
        byStory = new OrderedEntries(table, CompareByStory, row => row.Story, CollectionsMarshal.AsSpan(withStory));
    }

    /// <summary>The statuses that are not gone.</summary>
    public BucketSet Live { get; }

    /// <summary>Those of them that have a source, by its <see cref="SourceHash"/>. No set is empty.</summary>
    public Dictionary<long, BucketSet> BySource { get; }

    /// <summary>The remembered ids of removed statuses, earliest arrival first.</summary>
    public OrderedEntries Gone { get; }

    public Dictionary<string, int> UnackedAuthors { get; } = [];

    /// <summary>How many statuses retention may remove.</summary>
    public int TrimmableCount { get; private set; }

    /// <summary>Every entry, remembered ids included, in no order.</summary>
    public IEnumerable<StatusEntry> All => byId.Select(handle => table[handle].ToEntry());

    /// <summary>The buckets of one source's statuses or, for null, of all statuses.</summary>
    public IEnumerable<KeyValuePair<BucketKey, EntryBucket>> BucketsOf(long? source)
    {
        var statuses = source is null ? Live : BySource.GetValueOrDefault(source.Value);
        return statuses?.Buckets ?? [];
    }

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
        if (row.IsGone)
        {
            Gone.Add(handle);
            return;
        }

        Live.Add(handle);
        UpdateCounts(row, +1);
        if (row.Story != StoryKey.None)
        {
            byStory.Add(handle);
        }

        if (row.Source == SourceHash.None)
        {
            return;
        }

        if (!BySource.TryGetValue(row.Source, out var ofSource))
        {
            ofSource = new BucketSet(table, []);
            BySource.Add(row.Source, ofSource);
        }

        ofSource.Add(handle);
    }

    public void Remove(int handle)
    {
        var row = table[handle];
        byId.Remove(handle);
        if (row.IsGone)
        {
            Gone.Remove(handle);
            return;
        }

        Live.Remove(handle);
        UpdateCounts(row, -1);
        if (row.Story != StoryKey.None)
        {
            byStory.Remove(handle);
        }

        if (BySource.TryGetValue(row.Source, out var ofSource))
        {
            ofSource.Remove(handle);
            if (ofSource.Count == 0)
            {
                BySource.Remove(row.Source);
            }
        }
    }

    private static int CompareBySequence(EntryRow a, EntryRow b) => a.Sequence.CompareTo(b.Sequence);

    private static int CompareByStory(EntryRow a, EntryRow b)
    {
        var order = a.Story.CompareTo(b.Story);
        return order != 0 ? order : CompareBySequence(a, b);
    }

    /// <param name="change">+1 for a row that is added, and -1 for one that is removed.</param>
    private void UpdateCounts(EntryRow row, int change)
    {
        if (row.IsAcked)
        {
            TrimmableCount += row.IsKept ? 0 : change;
            return;
        }

        var author = row.Author;
        ref var authorCount = ref CollectionsMarshal.GetValueRefOrAddDefault(UnackedAuthors, author, out _);
        authorCount += change;
        if (authorCount == 0)
        {
            UnackedAuthors.Remove(author);
        }
    }
}
