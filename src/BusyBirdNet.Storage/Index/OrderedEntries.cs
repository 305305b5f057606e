using System.Runtime.InteropServices;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// A sorted set of rows, kept as short runs of handles. That takes four bytes a row, where a tree would take fifty.
/// </summary>
internal sealed class OrderedEntries
{
    private const int RunLength = 256;

    private readonly List<List<int>> runs = [];

    // The key of each run's last row, so that finding a run seldom leaves the processor's cache.
    private readonly List<long> lastKeys = [];
    private readonly Func<EntryRow, long> keyOf;
    private readonly EntryTable table;
    private readonly Comparison<EntryRow> order;

    /// <param name="keyOf">A number that orders rows as <paramref name="order"/> does, but may have more ties.</param>
    /// <param name="handles">The rows to start with. The span is sorted in place.</param>
    public OrderedEntries(EntryTable table, Comparison<EntryRow> order, Func<EntryRow, long> keyOf, Span<int> handles)
    {
        this.table = table;
        this.order = order;
        this.keyOf = keyOf;
        Count = handles.Length;

        Sort(handles);
        for (var start = 0; start < Count; start += RunLength)
        {
            var length = Math.Min(RunLength, Count - start);
            InsertRun(runs.Count, [.. handles.Slice(start, length)]);
        }
    }

    public int Count { get; private set; }

    /// <summary>The position after the last row.</summary>
    private Position End => new(runs.Count - 1, runs[^1].Count);

    /// <summary>Adds a row that is not in the set.</summary>
    public void Add(int handle)
    {
        Count++;
        if (Count == 1)
        {
            InsertRun(0, [handle]);
            return;
        }

        var (runIndex, index) = Before(table[handle]);
        var run = runs[runIndex];
        run.Insert(index, handle);
        if (run.Count == 2 * RunLength)
        {
            runs[runIndex] = run[..RunLength];
            InsertRun(runIndex + 1, run[RunLength..]);
        }

        lastKeys[runIndex] = LastKey(runs[runIndex]);
    }

    /// <summary>Removes a row that is in the set.</summary>
    public void Remove(int handle)
    {
        var (runIndex, index) = Search(table[handle]);
        var run = runs[runIndex];
        run.RemoveAt(index);
        Count--;
        if (run.Count == 0)
        {
            runs.RemoveAt(runIndex);
            lastKeys.RemoveAt(runIndex);
        }
        else
        {
            lastKeys[runIndex] = LastKey(run);
        }
    }

    /// <summary>The rows in order or in reverse. The set must not change meanwhile.</summary>
    /// <param name="from">The row to start with, or where it would be if it is not in the set. Null for all.</param>
    public IEnumerable<EntryRow> Walk(EntryRow? from, bool reversed) =>
        reversed ? WalkBackward(from) : WalkForward(from);

    /// <summary>How many rows lie strictly between two rows, which need not be in the set; null is no bound.</summary>
    public int CountBetween(EntryRow? first, EntryRow? last)
    {
        var start = first is null ? new Position(0, 0) : After(first.Value);
        var end = last is null ? End : Before(last.Value);
        if (start.Run > end.Run)
        {
            return 0;
        }

        var count = end.Index - start.Index;
        for (var runIndex = start.Run; runIndex < end.Run; runIndex++)
        {
            count += runs[runIndex].Count;
        }

        return Math.Max(count, 0);
    }

    private IEnumerable<EntryRow> WalkForward(EntryRow? from)
    {
        if (Count == 0)
        {
            yield break;
        }

        var start = from is null ? new Position(0, 0) : Before(from.Value);
        for (var runIndex = start.Run; runIndex < runs.Count; runIndex++)
        {
            var run = runs[runIndex];
            var firstIndex = runIndex == start.Run ? start.Index : 0;
            for (var index = firstIndex; index < run.Count; index++)
            {
                yield return table[run[index]];
            }
        }
    }

    private IEnumerable<EntryRow> WalkBackward(EntryRow? from)
    {
        if (Count == 0)
        {
            yield break;
        }

        var start = from is null ? End : After(from.Value);
        for (var runIndex = start.Run; runIndex >= 0; runIndex--)
        {
            var run = runs[runIndex];
            var endIndex = runIndex == start.Run ? start.Index : run.Count;
            for (var index = endIndex - 1; index >= 0; index--)
            {
                yield return table[run[index]];
            }
        }
    }

    private long LastKey(List<int> run) => keyOf(table[run[^1]]);

    private void InsertRun(int runIndex, List<int> run)
    {
        runs.Insert(runIndex, run);
        lastKeys.Insert(runIndex, LastKey(run));
    }

    // Sorting plain numbers and then only the ties is several times faster than comparing rows throughout.
    private void Sort(Span<int> handles)
    {
        var keys = new long[handles.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = keyOf(table[handles[i]]);
        }

        keys.AsSpan().Sort(handles);

        Comparison<int> compareRows = (a, b) => order(table[a], table[b]);
        var tieStart = 0;
        for (var end = 1; end <= keys.Length; end++)
        {
            if (end == keys.Length || keys[end] != keys[tieStart])
            {
                handles[tieStart..end].Sort(compareRows);
                tieStart = end;
            }
        }
    }

    /// <summary>The position just before the row, or where the row would be if it is not in the set.</summary>
    private Position Before(EntryRow row)
    {
        var (runIndex, result) = Search(row);
        return new Position(runIndex, result < 0 ? ~result : result);
    }

    /// <summary>The position just after the row, or where the row would be if it is not in the set.</summary>
    private Position After(EntryRow row)
    {
        var (runIndex, result) = Search(row);
        return new Position(runIndex, result < 0 ? ~result : result + 1);
    }

    /// <summary>
    /// The run that holds the row or would take it, and the result of a binary search there: the row's index, or the
    /// complement of the index that it would get.
    /// </summary>
    private (int Run, int Result) Search(EntryRow row)
    {
        var key = keyOf(row);
        var low = 0;
        var high = runs.Count - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            var lastKey = lastKeys[middle];
            var runEndsBeforeRow = lastKey == key ? order(table[runs[middle][^1]], row) < 0 : lastKey < key;
            if (runEndsBeforeRow)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return (low, CollectionsMarshal.AsSpan(runs[low]).BinarySearch(new SearchTarget(this, row)));
    }

    /// <summary>A gap between rows: the one before an index of a run. The index may be the run's length.</summary>
    private readonly record struct Position(int Run, int Index);

    /// <summary>Lets a binary search compare a row with handles, without allocating.</summary>
    private readonly struct SearchTarget(OrderedEntries set, EntryRow row) : IComparable<int>
    {
        public int CompareTo(int other) => set.order(row, set.table[other]);
    }
}
