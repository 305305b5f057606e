using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;

namespace BusyBirdNet.Storage.Index;

/// <summary>One timeline's ids, order and counts. <see cref="StatusIndex"/> guards it.</summary>
internal sealed class TimelineIndex
{
    private readonly HashSet<StatusEntry> byId;
    private readonly OrderedEntries byStory = new(CompareStories);
    private UnackedCounts? counts;

    public TimelineIndex(List<StatusEntry> entries)
    {
        byId = new HashSet<StatusEntry>(entries, IdComparer.Instance);
        var shelved = new Dictionary<ShelfKey, List<StatusEntry>>();
        foreach (var entry in entries)
        {
            if (entry.IsGone)
            {
                Gone.Add(entry);
                continue;
            }

            (CollectionsMarshal.GetValueRefOrAddDefault(shelved, ShelfKey.Of(entry), out _) ??= []).Add(entry);
            Tally(entry, +1);
        }

        foreach (var (key, list) in shelved)
        {
            (Shelves[key] = new Shelf(key.Acked)).Fill(CollectionsMarshal.AsSpan(list));
        }

        var told = entries.Where(entry => entry.Story != 0).ToArray();
        OrderedEntries.Sort(told, entry => entry.Story, CompareStories);
        byStory.Fill(told);
    }

    public Dictionary<ShelfKey, Shelf> Shelves { get; } = [];

    /// <summary>The remembered ids of removed statuses, earliest arrival first.</summary>
    public OrderedEntries Gone { get; } = new((a, b) => a.Sequence.CompareTo(b.Sequence));

    public Dictionary<string, int> UnackedAuthors { get; } = [];

    /// <summary>How many statuses retention may remove.</summary>
    public int Trimmable { get; private set; }

    public IEnumerable<StatusEntry> All => byId;

    public UnackedCounts Counts => counts ??= UnackedCounts.Sum(
        Shelves.Where(shelf => !shelf.Key.Acked).Select(shelf => new LevelCount(shelf.Key.Level, shelf.Value.Count, shelf.Value.ReadingSeconds)));

    public StatusEntry? Find(byte[] id) => byId.GetAlternateLookup<byte[]>().TryGetValue(id, out var entry) ? entry : null;

    public IEnumerable<StatusEntry> Story(long story) => byStory
        .Walk(new StatusEntry { Utf8Id = [], Story = story >> StoryKey.VoiceBits << StoryKey.VoiceBits }, reversed: false)
        .TakeWhile(entry => entry.Story >> StoryKey.VoiceBits == story >> StoryKey.VoiceBits);

    public void Add(StatusEntry entry)
    {
        byId.Add(entry);
        if (entry.Story != 0)
        {
            byStory.Add(entry);
        }

        if (entry.IsGone)
        {
            Gone.Add(entry);
            return;
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(Shelves, ShelfKey.Of(entry), out _) ??= new Shelf(entry.IsAcked)).Add(entry);
        Tally(entry, +1);
    }

    public void Remove(StatusEntry entry)
    {
        byId.Remove(entry);
        if (entry.Story != 0)
        {
            byStory.Remove(entry);
        }

        if (entry.IsGone)
        {
            Gone.Remove(entry);
            return;
        }

        var key = ShelfKey.Of(entry);
        Shelves[key].Remove(entry);
        if (Shelves[key].Count == 0)
        {
            Shelves.Remove(key);
        }

        Tally(entry, -1);
    }

    private static int CompareStories(StatusEntry a, StatusEntry b) => a.Story != b.Story ? a.Story.CompareTo(b.Story) : a.Sequence.CompareTo(b.Sequence);

    private void Tally(StatusEntry entry, int step)
    {
        if (entry.IsAcked)
        {
            Trimmable += entry.IsKept ? 0 : step;
            return;
        }

        counts = null;
        if ((CollectionsMarshal.GetValueRefOrAddDefault(UnackedAuthors, entry.Author, out _) += step) == 0)
        {
            UnackedAuthors.Remove(entry.Author);
        }
    }
}
