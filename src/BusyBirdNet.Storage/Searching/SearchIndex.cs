using System.Collections.Concurrent;
using System.Diagnostics;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Storage.Searching;

/// <summary>
/// Keeps a Lucene index in step with the store, on a thread of its own that a write only wakes. The index holds nothing
/// that the store does not, so after any failure it is deleted and built again.
/// </summary>
internal sealed class SearchIndex : ISearchIndex, IDisposable
{
    private const int BatchSize = 500;
    private const int MaxFailuresPerSearch = 2;

    // So few new statuses are simply made candidates, which costs less than making the index show them.
    private const int MaxUnindexedCandidates = 32;

    private static readonly TimeSpan QuietPeriod = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan MaxWaitForQuiet = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(15);

    private readonly Lock indexLock = new();

    // The sequence numbers of statuses whose bodies were edited or removed.
    private readonly ConcurrentQueue<long> outdated = new();
    private readonly AutoResetEvent wake = new(initialState: true);
    private readonly CancellationTokenSource stopping = new();
    private readonly IStatusStore store;
    private readonly Func<IEnumerable<long>> listEdited;
    private readonly string path;
    private readonly Thread thread;
    private LuceneFolder? openIndex;

    // The tick count at which the indexing thread first saw unsaved changes.
    private long? unsavedSince;

    /// <param name="listEdited">Lists the statuses ever edited, as an edit may have come after the last save.</param>
    public SearchIndex(string path, IStatusStore store, Func<IEnumerable<long>> listEdited)
    {
        this.path = path;
        this.store = store;
        this.listEdited = listEdited;
        store.Changed += OnStoreChanged;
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
        var luceneQuery = IndexTerms.Translate(query);
        if (luceneQuery is null)
        {
            return null;
        }

        luceneQuery = LongTexts.OrUnindexed(luceneQuery);
        if (near is not null)
        {
            luceneQuery = IndexTerms.LimitToNear(luceneQuery, near.Select(entry => entry.Sequence));
        }

        List<long>? found = null;
        var failures = 0;
        while (found is null && failures < MaxFailuresPerSearch)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryUseIndex(index => found = FindOrCatchUp(index, luceneQuery, most)))
            {
                failures++;
            }
        }

        return found;
    }

    public void Dispose()
    {
        store.Changed -= OnStoreChanged;
        stopping.Cancel();
        thread.Join();
        lock (indexLock)
        {
            if (openIndex is { HasUnsavedChanges: true })
            {
                TryUseIndex(index => index.Save());
            }

            CloseIndex();
        }

        stopping.Dispose();
        wake.Dispose();
    }

    private static void IgnoreErrors(Action cleanUp)
    {
        try
        {
            cleanUp();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // What is left is found unusable at the next opening, and removed then.
        }
    }

    /// <summary>Searches the index if it is nearly up to date. Otherwise indexes one batch, and returns null.</summary>
    private List<long>? FindOrCatchUp(LuceneFolder index, Lucene.Net.Search.Query query, int maxHits)
    {
        var unindexedCount = store.LastSequence - index.IndexedUpTo;
        if (unindexedCount > MaxUnindexedCandidates || !outdated.IsEmpty)
        {
            IndexBatch(index);
            return null;
        }

        var candidates = index.Find(query, maxHits);
        for (var offset = 1; offset <= unindexedCount; offset++)
        {
            candidates.Add(index.IndexedUpTo + offset);
        }

        return candidates;
    }

    private void OnStoreChanged(StatusChange change)
    {
        foreach (var sequence in change.Outdated)
        {
            outdated.Enqueue(sequence);
        }

        wake.Set();
    }

    private void Run()
    {
        var stop = stopping.Token.WaitHandle;
        while (WaitForWork(stop) && WaitForQuiet(stop))
        {
            CatchUp(stop);
        }
    }

    /// <summary>Waits for a write, or until unsaved changes are due to be saved. False if it is time to stop.</summary>
    private bool WaitForWork(WaitHandle stop)
    {
        var timeout = unsavedSince is null ? Timeout.InfiniteTimeSpan : SaveInterval;
        var isStopping = WaitHandle.WaitAny([stop, wake], timeout) == 0;
        return !isStopping;
    }

    /// <summary>
    /// Lets a burst of writes finish first, as indexing costs as much as storing. A search meanwhile does the indexing
    /// itself. False if it is time to stop.
    /// </summary>
    private bool WaitForQuiet(WaitHandle stop)
    {
        var start = Stopwatch.GetTimestamp();
        while (!stop.WaitOne(QuietPeriod))
        {
            var wasQuiet = !wake.WaitOne(0);
            if (wasQuiet || Stopwatch.GetElapsedTime(start) >= MaxWaitForQuiet)
            {
                return true;
            }
        }

        return false;
    }

    private void CatchUp(WaitHandle stop)
    {
        var hasMore = store.LastSequence > 0;
        while (hasMore && !stopping.IsCancellationRequested)
        {
            var succeeded = TryUseIndex(index =>
            {
                hasMore = IndexBatch(index);
                SaveIfDue(index);
            });
            if (!succeeded)
            {
                // A full disk would fail again at once.
                stop.WaitOne(RetryDelay);
                hasMore = true;
            }
        }
    }

    private void SaveIfDue(LuceneFolder index)
    {
        if (!index.HasUnsavedChanges)
        {
            unsavedSince = null;
            return;
        }

        unsavedSince ??= Environment.TickCount64;
        if (Environment.TickCount64 - unsavedSince >= SaveInterval.TotalMilliseconds)
        {
            index.Save();
            unsavedSince = null;
        }
    }

    /// <summary>Does a little of the outstanding work, and says whether there is more.</summary>
    private bool IndexBatch(LuceneFolder index)
    {
        for (var count = 0; count < BatchSize && outdated.TryDequeue(out var sequence); count++)
        {
            if (sequence <= index.IndexedUpTo)
            {
                index.Remove(sequence);
                AddIfStored(index, sequence);
            }
        }

        var batchEnd = Math.Min(store.LastSequence, index.IndexedUpTo + BatchSize);
        while (index.IndexedUpTo < batchEnd)
        {
            index.IndexedUpTo++;
            AddIfStored(index, index.IndexedUpTo);
        }

        return index.IndexedUpTo < store.LastSequence || !outdated.IsEmpty;
    }

    private void AddIfStored(LuceneFolder index, long sequence)
    {
        if (store.Find(sequence) is { } entry)
        {
            // No term depends on the zone or the time.
            index.Add(StatusFacts.Of(entry, store, DateTimeZone.Utc, now: default));
        }
    }

    /// <summary>Opens the index if need be, and runs the work on it. After a failure, deletes the index.</summary>
    private bool TryUseIndex(Action<LuceneFolder> work)
    {
        lock (indexLock)
        {
            try
            {
                if (openIndex is null)
                {
                    openIndex = new LuceneFolder(path, store.Identity, store.LastSequence);
                    foreach (var sequence in listEdited())
                    {
                        outdated.Enqueue(sequence);
                    }
                }

                work(openIndex);
                return true;
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                CloseIndex();
                IgnoreErrors(() => Directory.Delete(path, recursive: true));
                return false;
            }
        }
    }

    private void CloseIndex()
    {
        IgnoreErrors(() => openIndex?.Dispose());
        openIndex = null;
    }
}
