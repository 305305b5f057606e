using System.Runtime.InteropServices;

namespace BusyBirdNet.Storage.Index;

/// <summary>A sorted set of rows, kept as short runs of handles: four bytes a row where a tree would take fifty.</summary>
internal sealed class OrderedEntries
{
    private const int RunLength = 256;

    private readonly List<List<int>> runs = [];

    // The key of each run's last row, so that finding a run seldom leaves the processor's cache.
    private readonly List<long> lastKeys = [];
    private readonly Func<EntryRow, long> key;
    private readonly EntryTable table;
    private readonly Comparison<EntryRow> order;

    /// <param name="key">Orders rows as <paramref name="order"/> does, but for ties.</param>
    /// <param name="handles">What it starts with. They are sorted in place.</param>
    public OrderedEntries(EntryTable table, Comparison<EntryRow> order, Func<EntryRow, long> key, Span<int> handles)
    {
        (this.table, this.order, this.key, Count) = (table, order, key, handles.Length);
        Sort(handles);
        for (var start = 0; start < Count; start += RunLength)
        {
            InsertRun(runs.Count, [.. handles.Slice(start, Math.Min(RunLength, Count - start))]);
        }
    }

    public int Count { get; private set; }

    public void Add(int handle)
    {
        if (Count++ == 0)
        {
            InsertRun(0, [handle]);
            return;
        }

        var (at, index) = Locate(table[handle]);
        var run = runs[at];
        run.Insert(~index, handle);
        if (run.Count == 2 * RunLength)
        {
            runs[at] = run[..RunLength];
            InsertRun(at + 1, run[RunLength..]);
        }

        lastKeys[at] = LastKey(runs[at]);
    }

    public void Remove(int handle)
    {
        var (at, index) = Locate(table[handle]);
        runs[at].RemoveAt(index);
        Count--;
        if (runs[at].Count == 0)
        {
            runs.RemoveAt(at);
            lastKeys.RemoveAt(at);
        }
        else
        {
            lastKeys[at] = LastKey(runs[at]);
        }
    }

    /// <summary>The rows from a place on, that place included. The set must not change meanwhile.</summary>
    public IEnumerable<EntryRow> Walk(EntryRow? from, bool reversed)
    {
        if (Count == 0)
        {
            yield break;
        }

        var step = reversed ? -1 : 1;
        var (at, index) =
            from is not null ? Locate(from.Value)
            : reversed ? (runs.Count - 1, runs[^1].Count - 1)
            : (0, 0);
        index = index >= 0 ? index : ~index - (reversed ? 1 : 0);
        while (true)
        {
            for (var run = runs[at]; index >= 0 && index < run.Count; index += step)
            {
                yield return table[run[index]];
            }

            at += step;
            if (at < 0 || at == runs.Count)
            {
                yield break;
            }

            index = reversed ? runs[at].Count - 1 : 0;
        }
    }

    /// <summary>How many rows lie strictly between two places; null is no bound.</summary>
    public int CountBetween(EntryRow? first, EntryRow? last)
    {
        var (fromRun, from) = first is null ? (0, ~0) : Locate(first.Value);
        var (toRun, to) = last is null ? (runs.Count - 1, runs[^1].Count) : Locate(last.Value);
        var count = (to < 0 ? ~to : to) - (from < 0 ? ~from : from + 1);
        for (var at = fromRun; at < toRun; at++)
        {
            count += runs[at].Count;
        }

        return fromRun > toRun ? 0 : Math.Max(count, 0);
    }

    private long LastKey(List<int> run) => key(table[run[^1]]);

    private void InsertRun(int at, List<int> run)
    {
        runs.Insert(at, run);
        lastKeys.Insert(at, LastKey(run));
    }

    // Sorting plain numbers and then only the ties is several times faster than comparing rows throughout.
    private void Sort(Span<int> handles)
    {
        var keys = new long[handles.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = key(table[handles[i]]);
        }

        keys.AsSpan().Sort(handles);
        Comparison<int> whole = (a, b) => order(table[a], table[b]);
        for (int start = 0, end = 1; end <= keys.Length; end++)
        {
            if (end == keys.Length || keys[end] != keys[start])
            {
                handles[start..end].Sort(whole);
                start = end;
            }
        }
    }

    /// <summary>The run that holds the row or would take it, and its index there as a binary search gives it.</summary>
    private (int Run, int Index) Locate(EntryRow row)
    {
        var (low, high, sought) = (0, runs.Count - 1, key(row));
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) =
                (lastKeys[middle] == sought ? order(table[runs[middle][^1]], row) < 0 : lastKeys[middle] < sought)
                    ? (middle + 1, high)
                    : (low, middle);
        }

        return (low, CollectionsMarshal.AsSpan(runs[low]).BinarySearch(new Sought(this, row)));
    }

    private readonly struct Sought(OrderedEntries set, EntryRow row) : IComparable<int>
    {
        public int CompareTo(int other) => set.order(row, set.table[other]);
    }
}
