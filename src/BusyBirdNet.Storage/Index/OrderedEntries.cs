using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>A sorted set kept in short runs: eight bytes an entry where a tree would take fifty.</summary>
internal sealed class OrderedEntries(Comparison<StatusEntry> order)
{
    private const int RunLength = 256;

    private readonly Comparer<StatusEntry> comparer = Comparer<StatusEntry>.Create(order);
    private readonly List<List<StatusEntry>> runs = [];

    public int Count { get; private set; }

    // Sorting plain numbers and then only the ties is several times faster than comparing entries throughout.
    public static void Sort(Span<StatusEntry> entries, Func<StatusEntry, long> key, Comparison<StatusEntry> order)
    {
        var keys = new long[entries.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = key(entries[i]);
        }

        keys.AsSpan().Sort(entries);
        for (int start = 0, end = 1; end <= keys.Length; end++)
        {
            if (end == keys.Length || keys[end] != keys[start])
            {
                entries[start..end].Sort(order);
                start = end;
            }
        }
    }

    /// <summary>Fills an empty set from entries that are already in its order.</summary>
    public void Fill(ReadOnlySpan<StatusEntry> sorted)
    {
        Count = sorted.Length;
        for (var start = 0; start < sorted.Length; start += RunLength)
        {
            runs.Add([.. sorted.Slice(start, Math.Min(RunLength, sorted.Length - start))]);
        }
    }

    public void Add(StatusEntry entry)
    {
        if (Count++ == 0)
        {
            runs.Add([entry]);
            return;
        }

        var (at, index) = Locate(entry);
        var run = runs[at];
        run.Insert(~index, entry);
        if (run.Count == 2 * RunLength)
        {
            runs[at] = run[..RunLength];
            runs.Insert(at + 1, run[RunLength..]);
        }
    }

    public void Remove(StatusEntry entry)
    {
        var (at, index) = Locate(entry);
        runs[at].RemoveAt(index);
        Count--;
        if (runs[at].Count == 0)
        {
            runs.RemoveAt(at);
        }
    }

    /// <summary>The entries from a place on, that place included. The set must not change meanwhile.</summary>
    public IEnumerable<StatusEntry> Walk(StatusEntry? from, bool reversed)
    {
        if (Count == 0)
        {
            yield break;
        }

        var step = reversed ? -1 : 1;
        var (at, index) = from is not null ? Locate(from) : reversed ? (runs.Count - 1, runs[^1].Count - 1) : (0, 0);
        index = index >= 0 ? index : ~index - (reversed ? 1 : 0);
        while (true)
        {
            for (var run = runs[at]; index >= 0 && index < run.Count; index += step)
            {
                yield return run[index];
            }

            at += step;
            if (at < 0 || at == runs.Count)
            {
                yield break;
            }

            index = reversed ? runs[at].Count - 1 : 0;
        }
    }

    /// <summary>How many entries lie strictly between two places; null is no bound.</summary>
    public int CountBetween(StatusEntry? first, StatusEntry? last)
    {
        var (fromRun, from) = first is null ? (0, ~0) : Locate(first);
        var (toRun, to) = last is null ? (runs.Count - 1, runs[^1].Count) : Locate(last);
        var count = (to < 0 ? ~to : to) - (from < 0 ? ~from : from + 1);
        for (var at = fromRun; at < toRun; at++)
        {
            count += runs[at].Count;
        }

        return fromRun > toRun ? 0 : Math.Max(count, 0);
    }

    /// <summary>The run that holds the entry or would take it, and its index there as a binary search gives it.</summary>
    private (int Run, int Index) Locate(StatusEntry entry)
    {
        var (low, high) = (0, runs.Count - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = order(runs[middle][^1], entry) < 0 ? (middle + 1, high) : (low, middle);
        }

        return (low, CollectionsMarshal.AsSpan(runs[low]).BinarySearch(entry, comparer));
    }
}
