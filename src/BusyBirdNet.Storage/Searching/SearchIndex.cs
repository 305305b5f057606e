using System.Collections.Concurrent;
using System.Diagnostics;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Storage.Searching;

/// <summary>
/// Keeps a Lucene index in step with the store, on a thread of its own. A write only wakes it. It holds nothing that
/// the store does not, so at any fault it is thrown away and built again.
/// </summary>
internal sealed class SearchIndex : ISearchIndex, IDisposable
{
    private const int StepSize = 500;

    // So few arrivals are checked one by one, which costs less than making the index show them.
    private const int ShortTail = 32;

    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestGathering = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SaveAfter = TimeSpan.FromSeconds(15);

    private readonly Lock gate = new();
    private readonly ConcurrentQueue<long> stale = new();
    private readonly AutoResetEvent wake = new(true);
    private readonly CancellationTokenSource stopping = new();
    private readonly IStatusStore store;
    private readonly Func<IEnumerable<long>> edited;
    private readonly string path;
    private readonly Thread thread;
    private LuceneFolder? folder;

    /// <param name="edited">The statuses that have ever been edited; an edit may have come after the last save.</param>
    public SearchIndex(string path, IStatusStore store, Func<IEnumerable<long>> edited)
    {
        (this.path, this.store, this.edited) = (path, store, edited);
        store.Changed += Note;
        thread = new Thread(Run)
        {
            Name = "Search indexer",
            IsBackground = true,
            Priority = ThreadPriority.BelowNormal,
        };
        thread.Start();
    }

    public List<long>? Candidates(
        Query query,
        IReadOnlyList<StatusEntry>? near,
        int most,
        CancellationToken cancellation
    )
    {
        if (IndexTerms.Narrow(query) is not { } narrowed)
        {
            return null;
        }

        narrowed = near is null ? narrowed : IndexTerms.Near(narrowed, near.Select(entry => entry.Sequence));
        List<long>? found = null;
        for (var faults = 0; found is null && faults < 2; )
        {
            cancellation.ThrowIfCancellationRequested();
            faults += Use(open =>
            {
                var tail = store.LastSequence - open.UpTo;
                found =
                    tail <= ShortTail && stale.IsEmpty
                        ?
                        [
                            .. open.Find(narrowed, most),
                            .. Enumerable.Range(1, (int)tail).Select(step => open.UpTo + step),
                        ]
                        : null;
                if (found is null)
                {
                    Step(open);
                }
            })
                ? 0
                : 1;
        }

        return found;
    }

    public void Dispose()
    {
        store.Changed -= Note;
        stopping.Cancel();
        thread.Join();
        lock (gate)
        {
            _ = folder?.HasUnsaved == true && Use(open => open.Save());
            Close();
        }

        stopping.Dispose();
        wake.Dispose();
    }

    private void Note(StatusChange change)
    {
        foreach (var sequence in change.Outdated)
        {
            stale.Enqueue(sequence);
        }

        wake.Set();
    }

    private void Run()
    {
        var stop = stopping.Token.WaitHandle;
        long? unsavedSince = null;
        while (
            WaitHandle.WaitAny([stop, wake], unsavedSince is null ? Timeout.InfiniteTimeSpan : SaveAfter) != 0
            && GatherUntilQuiet(stop)
        )
        {
            for (var more = store.LastSequence > 0; more && !stopping.IsCancellationRequested; )
            {
                var worked = Use(open =>
                {
                    more = Step(open);
                    unsavedSince = open.HasUnsaved ? unsavedSince ?? Environment.TickCount64 : null;
                    if (Environment.TickCount64 - unsavedSince >= SaveAfter.TotalMilliseconds)
                    {
                        open.Save();
                        unsavedSince = null;
                    }
                });

                // A full disk would fail again at once.
                more = worked ? more : !stop.WaitOne(SaveAfter);
            }
        }
    }

    /// <summary>Indexing costs as much as storing, so a burst of writes goes first. A search meanwhile does the work itself. False if it is to stop.</summary>
    private bool GatherUntilQuiet(WaitHandle stop)
    {
        for (var start = Stopwatch.GetTimestamp(); !stop.WaitOne(Gathering); )
        {
            if (!wake.WaitOne(0) || Stopwatch.GetElapsedTime(start) >= LongestGathering)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Does a little of the outstanding work, and says whether there is more.</summary>
    private bool Step(LuceneFolder open)
    {
        void Add(long sequence)
        {
            if (store.Find(sequence) is { } entry)
            {
                open.Add(StatusFacts.Of(entry, store, DateTimeZone.Utc, default));
            }
        }

        for (var done = 0; done < StepSize && stale.TryDequeue(out var sequence); done++)
        {
            if (sequence <= open.UpTo)
            {
                open.Remove(sequence);
                Add(sequence);
            }
        }

        for (var end = Math.Min(store.LastSequence, open.UpTo + StepSize); open.UpTo < end; )
        {
            Add(++open.UpTo);
        }

        return open.UpTo < store.LastSequence || !stale.IsEmpty;
    }

    private bool Use(Action<LuceneFolder> work)
    {
        lock (gate)
        {
            try
            {
                if (folder is null)
                {
                    folder = new LuceneFolder(path, store.Identity, store.LastSequence);
                    edited().ToList().ForEach(stale.Enqueue);
                }

                work(folder);
                return true;
            }
            catch (Exception fault) when (fault is not OutOfMemoryException)
            {
                Close();
                Quietly(() => Directory.Delete(path, recursive: true));
                return false;
            }
        }
    }

    private void Close()
    {
        Quietly(() => folder?.Dispose());
        folder = null;
    }

    private static void Quietly(Action cleanUp)
    {
        try
        {
            cleanUp();
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // What is left is found unusable at the next opening, and removed then.
        }
    }
}
