using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage.Index;

/// <summary>An entry's step from one state to the next. No <paramref name="Before"/> is an arrival; no <paramref name="After"/> leaves no trace.</summary>
internal readonly record struct EntryChange(StatusEntry? Before, StatusEntry? After)
{
    public StatusEntry Entry => After ?? Before!;

    /// <summary>Whether a stored body is edited or removed by it.</summary>
    public bool OutdatesBody =>
        Before is { IsGone: false } && (After is null or { IsGone: true } || After.Revision != Before.Revision);
}

/// <summary>Every committed entry, in memory. It answers all questions about order and counts.</summary>
internal sealed class StatusIndex
{
    private readonly Lock gate = new();
    private readonly EntryTable table = new();
    private readonly TimelineIndex empty;
    private readonly Dictionary<int, TimelineIndex> timelines;

    public StatusIndex(List<EntryBlock> stored)
    {
        var handles = new Dictionary<int, List<int>>();
        foreach (var block in stored)
        {
            table.Put(block);
            foreach (var row in block.Rows)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(handles, row.TimelineId, out _) ??= []).Add(
                    table.Handle(row.Sequence)!.Value
                );
            }
        }

        empty = new TimelineIndex(table, []);
        timelines = handles.ToDictionary(
            timeline => timeline.Key,
            timeline => new TimelineIndex(table, timeline.Value)
        );

        // The last block may once have been fuller, so numbering resumes after it.
        LastSequence = stored.Count == 0 ? 0 : ((stored.Max(block => block.Number) + 1) * EntryBlock.Size) - 1;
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
            return table.Handle(sequence) is { } handle ? table[handle].ToEntry() : null;
        }
    }

    /// <summary>Where the body was last seen. Nowhere if it is gone or was ever edited, as the data file may then lag behind the log.</summary>
    public RowPlace Place(long sequence)
    {
        lock (gate)
        {
            return table.Handle(sequence) is { } handle && table[handle] is { IsGone: false, Revision: 0 }
                ? table.Place(handle)
                : default;
        }
    }

    public void SetPlace(long sequence, RowPlace place)
    {
        lock (gate)
        {
            if (table.Handle(sequence) is { } handle)
            {
                table.Place(handle) = place;
            }
        }
    }

    /// <summary>A block is never changed, only replaced, so these stay as they are now.</summary>
    public List<EntryBlock> Blocks()
    {
        lock (gate)
        {
            return [.. table.Blocks];
        }
    }

    public EntryBlock Block(long number)
    {
        lock (gate)
        {
            return table.Block(number) ?? new EntryBlock(number, []);
        }
    }

    public List<StatusEntry> Arrived(StatusQuery query, long after, int count)
    {
        lock (gate)
        {
            return [.. Arrivals(query, after).Where(query.AdmitsTimes).Take(count)];
        }
    }

    public List<long> Edited() =>
        [.. Blocks().SelectMany(block => block.Rows).Where(row => row.Revision > 0).Select(row => row.Sequence)];

    /// <param name="shelves">Narrows the query further.</param>
    public List<StatusEntry> List(StatusQuery query, int count, Func<ShelfKey, bool>? shelves = null)
    {
        var order = Comparer<StatusEntry>.Create(query.Order);
        var heads = new PriorityQueue<IEnumerator<EntryRow>, StatusEntry>(order);
        var (found, from) = (new List<StatusEntry>(), Row(query.From));
        lock (gate)
        {
            if (query.Since is { } since)
            {
                return
                [
                    .. Arrivals(query, since)
                        .Where(entry =>
                            query.AdmitsTimes(entry) && (query.From is null || order.Compare(query.From, entry) <= 0)
                        )
                        .Order(order)
                        .Take(count),
                ];
            }

            foreach (var (key, shelf) in Shelves(query).Where(shelf => shelves?.Invoke(shelf.Key) != false))
            {
                // An unacked shelf is ordered by date alone, but lies wholly before any acked place.
                var passed = !query.ByDate && !key.Acked && query.From is { IsAcked: true };
                if (!passed || query.Reversed)
                {
                    Advance(
                        (query.ByDate ? shelf.ByDate : shelf.InTimelineOrder)
                            .Walk(passed ? null : from, query.Reversed)
                            .GetEnumerator()
                    );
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

        void Advance(IEnumerator<EntryRow> walk)
        {
            if (walk.MoveNext())
            {
                heads.Enqueue(walk, walk.Current.ToEntry());
            }
        }
    }

    public int Count(StatusQuery query, StatusEntry? before)
    {
        var order = query.Order;
        bool Between(StatusEntry entry) =>
            (query.From is null || order(query.From, entry) < 0) && (before is null || order(entry, before) < 0);

        lock (gate)
        {
            if (query.Since is { } since)
            {
                return Arrivals(query, since).Count(entry => query.AdmitsTimes(entry) && Between(entry));
            }

            var shelves = Shelves(query).Select(shelf => shelf.Value.ByDate);
            if (query.AckedSince is not null)
            {
                return shelves.Sum(shelf =>
                    shelf
                        .Walk(Row(query.From), query.Reversed)
                        .Select(row => row.ToEntry())
                        .TakeWhile(entry => before is null || order(entry, before) < 0)
                        .Count(entry => query.AdmitsTimes(entry) && Between(entry))
                );
            }

            var (first, last) = query.Reversed ? (Row(before), Row(query.From)) : (Row(query.From), Row(before));
            return shelves.Sum(shelf => shelf.CountBetween(first, last)) - Arrivals(query, query.UpTo).Count(Between);
        }
    }

    /// <summary>Shows a commit to readers, all at once.</summary>
    public void Apply(List<EntryChange> changes, List<EntryBlock> changedBlocks)
    {
        lock (gate)
        {
            // A row can be found in its sets only while its block is as it was.
            foreach (var before in changes.Select(change => change.Before).OfType<StatusEntry>())
            {
                timelines[before.TimelineId].Remove(table.Handle(before.Sequence)!.Value);
            }

            changedBlocks.ForEach(table.Put);
            foreach (var after in changes.Select(change => change.After).OfType<StatusEntry>())
            {
                (
                    CollectionsMarshal.GetValueRefOrAddDefault(timelines, after.TimelineId, out _) ??=
                        new TimelineIndex(table, [])
                ).Add(table.Handle(after.Sequence)!.Value);
                LastSequence = Math.Max(LastSequence, after.Sequence);
            }
        }
    }

    private static EntryRow? Row(StatusEntry? place) => place is null ? null : EntryRow.Of(place);

    private TimelineIndex Timeline(int id) => timelines.GetValueOrDefault(id, empty);

    private IEnumerable<StatusEntry> Arrivals(StatusQuery query, long since)
    {
        var timelineIds = query.TimelineIds.ToHashSet();
        for (var number = Math.Max(since, 0) / EntryBlock.Size; number <= LastSequence / EntryBlock.Size; number++)
        {
            foreach (var row in table.Block(number)?.Live ?? [])
            {
                if (
                    row.Sequence > since
                    && timelineIds.Contains(row.TimelineId)
                    && query.Admits(row.IsAcked, row.Level, row.IsKept)
                )
                {
                    yield return row.ToEntry();
                }
            }
        }
    }

    private IEnumerable<KeyValuePair<ShelfKey, Shelf>> Shelves(StatusQuery query) =>
        query
            .TimelineIds.SelectMany(id => Timeline(id).Shelves)
            .Where(shelf => query.Admits(shelf.Key.Acked, shelf.Key.Level, shelf.Key.Kept));
}
