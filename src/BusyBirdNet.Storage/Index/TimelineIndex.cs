using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;

namespace BusyBirdNet.Storage.Index;

/// <summary>One timeline's ids, order and counts. <see cref="StatusIndex"/> guards it.</summary>
internal sealed class TimelineIndex
{
    private readonly EntryTable table;
    private readonly HashSet<int> byId;
    private readonly OrderedEntries byStory;
    private UnackedCounts? counts;

    public TimelineIndex(EntryTable table, List<int> handles)
    {
        this.table = table;
        byId = new HashSet<int>(handles, new IdComparer(table));
        var (shelved, gone, told) = (
            new Dictionary<ShelfKey, List<int>>(),
            new List<int>(),
            new List<int>(handles.Count)
        );
        foreach (var handle in handles)
        {
            var row = table[handle];
            (
                row.IsGone ? gone : CollectionsMarshal.GetValueRefOrAddDefault(shelved, ShelfKey.Of(row), out _) ??= []
            ).Add(handle);
            Tally(row, +1);
            if (row.Story != 0)
            {
                told.Add(handle);
            }
        }

        Shelves = shelved.ToDictionary(
            shelf => shelf.Key,
            shelf => new Shelf(table, shelf.Key.Acked, CollectionsMarshal.AsSpan(shelf.Value))
        );
        Gone = new OrderedEntries(
            table,
            (a, b) => a.Sequence.CompareTo(b.Sequence),
            row => row.Sequence,
            CollectionsMarshal.AsSpan(gone)
        );
        byStory = new OrderedEntries(table, CompareStories, row => row.Story, CollectionsMarshal.AsSpan(told));
    }

    public Dictionary<ShelfKey, Shelf> Shelves { get; }

    /// <summary>The remembered ids of removed statuses, earliest arrival first.</summary>
    public OrderedEntries Gone { get; }

    public Dictionary<string, int> UnackedAuthors { get; } = [];

    /// <summary>How many statuses retention may remove.</summary>
    public int Trimmable { get; private set; }

    public IEnumerable<StatusEntry> All => byId.Select(handle => table[handle].ToEntry());

    public UnackedCounts Counts =>
        counts ??= UnackedCounts.Sum(
            Shelves
                .Where(shelf => !shelf.Key.Acked)
                .Select(shelf => new LevelCount(shelf.Key.Level, shelf.Value.Count, shelf.Value.ReadingSeconds))
        );

    public StatusEntry? Find(byte[] id) =>
        byId.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(id, out var handle) ? table[handle].ToEntry() : null;

    public IEnumerable<StatusEntry> Story(long story) =>
        byStory
            .Walk(
                EntryRow.Of(new StatusEntry { Utf8Id = [], Story = story >> StoryKey.VoiceBits << StoryKey.VoiceBits }),
                reversed: false
            )
            .TakeWhile(row => row.Story >> StoryKey.VoiceBits == story >> StoryKey.VoiceBits)
            .Select(row => row.ToEntry());

    public void Add(int handle)
    {
        var row = table[handle];
        byId.Add(handle);
        Tally(row, +1);
        if (row.Story != 0)
        {
            byStory.Add(handle);
        }

        if (row.IsGone)
        {
            Gone.Add(handle);
            return;
        }

        (
            CollectionsMarshal.GetValueRefOrAddDefault(Shelves, ShelfKey.Of(row), out _) ??= new Shelf(
                table,
                row.IsAcked,
                []
            )
        ).Add(handle);
    }

    public void Remove(int handle)
    {
        var row = table[handle];
        byId.Remove(handle);
        Tally(row, -1);
        if (row.Story != 0)
        {
            byStory.Remove(handle);
        }

        if (row.IsGone)
        {
            Gone.Remove(handle);
            return;
        }

        var key = ShelfKey.Of(row);
        Shelves[key].Remove(handle);
        if (Shelves[key].Count == 0)
        {
            Shelves.Remove(key);
        }
    }

    private static int CompareStories(EntryRow a, EntryRow b) =>
        a.Story.CompareTo(b.Story) is not 0 and var order ? order : a.Sequence.CompareTo(b.Sequence);

    private void Tally(EntryRow row, int step)
    {
        if (row.IsGone || row.IsAcked)
        {
            Trimmable += row.IsGone || row.IsKept ? 0 : step;
            return;
        }

        counts = null;
        if ((CollectionsMarshal.GetValueRefOrAddDefault(UnackedAuthors, row.Author, out _) += step) == 0)
        {
            UnackedAuthors.Remove(row.Author);
        }
    }
}
