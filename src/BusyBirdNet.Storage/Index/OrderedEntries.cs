using System.Runtime.InteropServices;

namespace BusyBirdNet.Storage.Index;

/// <summary>A sorted set of rows, kept as short runs of handles: four bytes a row where a tree would take fifty.</summary>
internal sealed class OrderedEntries
{
    private const int RunLength = 256;

    private readonly List<List<int>> runs = [];
    private readonly EntryTable table;
    private readonly Comparison<EntryRow> order;

    /// <param name="key">Orders rows as <paramref name="order"/> does, but for ties.</param>
    /// <param name="handles">What it starts with. They are sorted in place.</param>
    public OrderedEntries(EntryTable table, Comparison<EntryRow> order, Func<EntryRow, long> key, Span<int> handles)
    {
        (this.table, this.order, Count) = (table, order, handles.Length);
        Sort(handles, key);
        for (var start = 0; start < Count; start += RunLength)
        {
            runs.Add([.. handles.Slice(start, Math.Min(RunLength, Count - start))]);
        }
    }

    public int Count { get; private set; }

    public void Add(int handle)
    {
        if (Count++ == 0)
        {
            runs.Add([handle]);
            return;
        }

        var (at, index) = Locate(table[handle]);
        var run = runs[at];
        run.Insert(~index, handle);
        if (run.Count == 2 * RunLength)
        {
            runs[at] = run[..RunLength];
            runs.Insert(at + 1, run[RunLength..]);
        }
    }

    public void Remove(int handle)
    {
        var (at, index) = Locate(table[handle]);
        runs[at].RemoveAt(index);
        Count--;
        if (runs[at].Count == 0)
        {
            runs.RemoveAt(at);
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
        var (at, index) = from is not null ? Locate(from.Value) : reversed ? (runs.Count - 1, runs[^1].Count - 1) : (0, 0);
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

    // Sorting plain numbers and then only the ties is several times faster than comparing rows throughout.
    private void Sort(Span<int> handles, Func<EntryRow, long> key)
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
        var (low, high) = (0, runs.Count - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = order(table[runs[middle][^1]], row) < 0 ? (middle + 1, high) : (low, middle);
        }

        return (low, CollectionsMarshal.AsSpan(runs[low]).BinarySearch(new Sought(this, row)));
    }

    private readonly struct Sought(OrderedEntries set, EntryRow row) : IComparable<int>
    {
        public int CompareTo(int other) => set.order(row, set.table[other]);
    }
}
