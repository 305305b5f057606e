using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage.Index;

/// <summary>An entry's step from one state to the next. No <paramref name="Before"/> is an arrival; no <paramref name="After"/> leaves no trace.</summary>
internal readonly record struct EntryChange(StatusEntry? Before, StatusEntry? After)
{
    public StatusEntry Entry => After ?? Before!;

    /// <summary>Whether a stored body is edited or removed by it.</summary>
    public bool OutdatesBody => Before is { IsGone: false } && (After is null or { IsGone: true } || After.Revision != Before.Revision);
}

/// <summary>Every committed entry, in memory. It answers all questions about order and counts.</summary>
internal sealed class StatusIndex
{
    private readonly Lock gate = new();
    private readonly TimelineIndex empty = new([]);
    private readonly Dictionary<long, StatusEntry?[]> blocks;
    private readonly Dictionary<long, RowPlace[]> places = [];
    private readonly Dictionary<int, TimelineIndex> timelines;

    public StatusIndex(Dictionary<long, StatusEntry?[]> stored)
    {
        blocks = stored;
        var entries = new Dictionary<int, List<StatusEntry>>();
        foreach (var block in stored.Values)
        {
            foreach (var entry in block)
            {
                if (entry is not null)
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(entries, entry.TimelineId, out _) ??= []).Add(entry);
                }
            }
        }

        timelines = entries.ToDictionary(timeline => timeline.Key, timeline => new TimelineIndex(timeline.Value));

        // The last block may once have been fuller, so numbering resumes after it.
        LastSequence = stored.Count == 0 ? 0 : ((stored.Keys.Max() + 1) * EntryBlocks.Size) - 1;
    }

    public long LastSequence { get; private set; }

    /// <param name="read">Must finish its reading before it returns.</param>
    public T Read<T>(int timelineId, Func<TimelineIndex, T> read)
    {
        lock (gate)
        {
            return read(Timeline(timelineId));
        }
    }

    /// <summary>Finds remembered ids too.</summary>
    public StatusEntry? Find(int timelineId, byte[] id)
    {
        lock (gate)
        {
            return Timeline(timelineId).Find(id);
        }
    }

    public StatusEntry? Find(long sequence)
    {
        lock (gate)
        {
            return sequence < 0 ? null : blocks.GetValueOrDefault(sequence / EntryBlocks.Size)?[sequence % EntryBlocks.Size];
        }
    }

    /// <summary>Where the body was last seen. Nowhere if it is gone or was ever edited, as the data file may then lag behind the log.</summary>
    public RowPlace Place(long sequence)
    {
        var (number, slot) = Math.DivRem(sequence, EntryBlocks.Size);
        lock (gate)
        {
            return places.TryGetValue(number, out var known) && blocks[number][slot] is { IsGone: false, Revision: 0 } ? known[slot] : default;
        }
    }

    public void SetPlace(long sequence, RowPlace place)
    {
        var (number, slot) = Math.DivRem(sequence, EntryBlocks.Size);
        lock (gate)
        {
            if (sequence >= 0 && blocks.ContainsKey(number))
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(places, number, out _) ??= new RowPlace[EntryBlocks.Size])[slot] = place;
            }
        }
    }

    /// <summary>A block is never changed, only replaced, so these stay as they are now.</summary>
    public Dictionary<long, StatusEntry?[]> Blocks()
    {
        lock (gate)
        {
            return new(blocks);
        }
    }

    public List<StatusEntry> Arrived(StatusQuery query, long after, int count)
    {
        lock (gate)
        {
            return [.. Arrivals(query, after).Where(query.AdmitsTimes).Take(count)];
        }
    }

    public List<long> Edited() => [.. Blocks().Values.SelectMany(block => block).Where(entry => entry?.Revision > 0).Select(entry => entry!.Sequence)];

    public StatusEntry?[] CopyBlock(long number)
    {
        lock (gate)
        {
            return blocks.TryGetValue(number, out var block) ? [.. block] : new StatusEntry?[EntryBlocks.Size];
        }
    }

    /// <param name="shelves">Narrows the query further.</param>
    public List<StatusEntry> List(StatusQuery query, int count, Func<ShelfKey, bool>? shelves = null)
    {
        var order = Comparer<StatusEntry>.Create(query.Order);
        var heads = new PriorityQueue<IEnumerator<StatusEntry>, StatusEntry>(order);
        var found = new List<StatusEntry>();
        lock (gate)
        {
            if (query.Since is { } since)
            {
                return [.. Arrivals(query, since).Where(entry => query.AdmitsTimes(entry) && (query.From is null || order.Compare(query.From, entry) <= 0)).Order(order).Take(count)];
            }

            foreach (var (key, shelf) in Shelves(query).Where(shelf => shelves?.Invoke(shelf.Key) != false))
            {
                // An unacked shelf is ordered by date alone, but lies wholly before any acked place.
                var passed = !query.ByDate && !key.Acked && query.From is { IsAcked: true };
                if (!passed || query.Reversed)
                {
                    Advance((query.ByDate ? shelf.ByDate : shelf.InTimelineOrder).Walk(passed ? null : query.From, query.Reversed).GetEnumerator());
                }
            }

            while (found.Count < count && heads.TryDequeue(out var walk, out var entry))
            {
                if (query.AdmitsTimes(entry))
                {
                    found.Add(entry);
                }

                Advance(walk);
            }
        }

        return found;

        void Advance(IEnumerator<StatusEntry> walk)
        {
            if (walk.MoveNext())
            {
                heads.Enqueue(walk, walk.Current);
            }
        }
    }

    public int Count(StatusQuery query, StatusEntry? before)
    {
        var order = query.Order;
        bool Between(StatusEntry entry) => (query.From is null || order(query.From, entry) < 0) && (before is null || order(entry, before) < 0);

        lock (gate)
        {
            if (query.Since is { } since)
            {
                return Arrivals(query, since).Count(entry => query.AdmitsTimes(entry) && Between(entry));
            }

            var shelves = Shelves(query).Select(shelf => shelf.Value.ByDate);
            if (query.AckedSince is not null)
            {
                return shelves.Sum(shelf => shelf.Walk(query.From, query.Reversed)
                    .TakeWhile(entry => before is null || order(entry, before) < 0).Count(entry => query.AdmitsTimes(entry) && Between(entry)));
            }

            var (first, last) = query.Reversed ? (before, query.From) : (query.From, before);
            return shelves.Sum(shelf => shelf.CountBetween(first, last)) - Arrivals(query, query.UpTo).Count(Between);
        }
    }

    /// <summary>Shows a commit to readers, all at once.</summary>
    public void Apply(List<EntryChange> changes, Dictionary<long, StatusEntry?[]> changedBlocks)
    {
        lock (gate)
        {
            foreach (var change in changes)
            {
                var timeline = CollectionsMarshal.GetValueRefOrAddDefault(timelines, change.Entry.TimelineId, out _) ??= new TimelineIndex([]);
                if (change.Before is not null)
                {
                    timeline.Remove(change.Before);
                }

                if (change.After is not null)
                {
                    timeline.Add(change.After);
                    LastSequence = Math.Max(LastSequence, change.After.Sequence);
                }
            }

            foreach (var (number, block) in changedBlocks)
            {
                blocks[number] = block;
                if (EntryBlocks.IsEmpty(block))
                {
                    blocks.Remove(number);
                    places.Remove(number);
                }
            }
        }
    }

    private TimelineIndex Timeline(int id) => timelines.GetValueOrDefault(id, empty);

    private IEnumerable<StatusEntry> Arrivals(StatusQuery query, long since)
    {
        var timelineIds = query.TimelineIds.ToHashSet();
        for (var number = Math.Max(since, 0) / EntryBlocks.Size; number <= LastSequence / EntryBlocks.Size; number++)
        {
            foreach (var entry in blocks.GetValueOrDefault(number) ?? [])
            {
                if (entry is { IsGone: false } && entry.Sequence > since && timelineIds.Contains(entry.TimelineId) && query.Admits(entry.IsAcked, entry.Level, entry.IsKept))
                {
                    yield return entry;
                }
            }
        }
    }

    private IEnumerable<KeyValuePair<ShelfKey, Shelf>> Shelves(StatusQuery query) =>
        query.TimelineIds.SelectMany(id => Timeline(id).Shelves).Where(shelf => query.Admits(shelf.Key.Acked, shelf.Key.Level, shelf.Key.Kept));
}
