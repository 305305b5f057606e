using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Queries;

/// <summary>Finds stored statuses. The index proposes candidates, and the same test that rules use decides.</summary>
public sealed class Search(IStatusStore store, ISearchIndex index, TimelineCatalog timelines, TimeProvider clock)
{
    private const int FirstBatchSize = 600;
    private const int MaxBatchSize = 8_000;
    private const int MaxCandidatesToSort = 700;
    private const int MaxCandidatesToHold = 2_500;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(20);

    /// <summary>The first matches within <paramref name="scope"/>, in its order.</summary>
    public IReadOnlyList<StatusEntry> Find(Query query, StatusQuery scope, int count)
    {
        using var timeout = new CancellationTokenSource(TimeLimit, clock);
        var now = clock.GetUtcNow();
        bool Matches(StatusEntry entry)
        {
            timeout.Token.ThrowIfCancellationRequested();
            var timeline = timelines.Find(entry.TimelineId);
            return timeline is not null && query.Matches(StatusFacts.Of(entry, store, timeline.Zone, now));
        }

        try
        {
            var candidates = FindCandidates(query, scope, timeout.Token).DistinctBy(entry => entry.Sequence);
            return [.. candidates.Where(Matches).Take(count)];
        }
        catch (OperationCanceledException)
        {
            throw new RefusedException(
                $"The search was stopped after {TimeLimit.TotalSeconds} seconds; add a word or a field to narrow it, "
                    + "or try again if the index is being built.",
                Refusal.Unavailable
            );
        }
    }

    /// <summary>The entries that may match, in the scope's order. An entry may come more than once.</summary>
    private IEnumerable<StatusEntry> FindCandidates(Query query, StatusQuery scope, CancellationToken cancellation)
    {
        var proposed = scope.Since is null ? index.Candidates(query, null, MaxCandidatesToHold, cancellation) : null;
        if (proposed is null)
        {
            return ListInBatches(scope).SelectMany(batch => batch);
        }

        if (proposed.Count <= MaxCandidatesToSort)
        {
            return SortWithinScope(proposed, scope);
        }

        // With so many candidates, a walk through the timeline soon meets a page of them.
        if (proposed.Count <= MaxCandidatesToHold)
        {
            var sequences = proposed.ToHashSet();
            return ListInBatches(scope).SelectMany(batch => batch).Where(entry => sequences.Contains(entry.Sequence));
        }

        // With still more, the index is asked about one batch at a time.
        return ListInBatches(scope).SelectMany(batch => NarrowBatch(query, batch, cancellation));
    }

    private IEnumerable<StatusEntry> SortWithinScope(List<long> sequences, StatusQuery scope)
    {
        var order = Comparer<StatusEntry>.Create(scope.Order);
        bool IsInScope(StatusEntry entry) =>
            scope.TimelineIds.Contains(entry.TimelineId)
            && scope.Admits(entry.IsAcked, entry.Level, entry.IsKept)
            && scope.AdmitsSource(entry.Source)
            && scope.AdmitsTimes(entry)
            && (scope.From is null || order.Compare(scope.From, entry) <= 0);

        // A page needs only the first few, and a heap never sorts the rest.
        var entries = store.FindAll(sequences).Where(IsInScope);
        var heap = new PriorityQueue<StatusEntry, StatusEntry>(entries.Select(entry => (entry, entry)), order);
        while (heap.Count > 0)
        {
            yield return heap.Dequeue();
        }
    }

    private IEnumerable<StatusEntry> NarrowBatch(
        Query query,
        IReadOnlyList<StatusEntry> batch,
        CancellationToken cancellation
    )
    {
        var sequences = index.Candidates(query, near: batch, int.MaxValue, cancellation)?.ToHashSet();
        return sequences is null ? batch : batch.Where(entry => sequences.Contains(entry.Sequence));
    }

    /// <summary>
    /// Lists the whole scope in growing batches. Entries may repeat: a batch starts at the last entry of the one
    /// before, and an ack between two batches can move a status further down.
    /// </summary>
    private IEnumerable<IReadOnlyList<StatusEntry>> ListInBatches(StatusQuery scope)
    {
        var batchSize = FirstBatchSize;
        while (true)
        {
            var batch = store.List(scope, batchSize);
            yield return batch;
            if (batch.Count < batchSize)
            {
                yield break;
            }

            scope = scope with { From = batch[^1] };
            batchSize = Math.Min(batchSize * 2, MaxBatchSize);
        }
    }
}
