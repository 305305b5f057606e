using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Queries;

/// <summary>Narrows a search. It may name too many statuses, as each is checked afterwards, but never too few.</summary>
public interface ISearchIndex
{
    /// <summary>The sequence numbers of the statuses that may match, in any order; null if any may.</summary>
    /// <param name="near">If given, only these statuses are asked about.</param>
    /// <param name="most">It may stop on finding more than this.</param>
    List<long>? Candidates(Query query, IReadOnlyList<StatusEntry>? near, int most, CancellationToken cancellation);
}

/// <summary>Finds stored statuses. The index proposes, and the same test that rules use decides.</summary>
public sealed class Search(IStatusStore store, ISearchIndex index, TimelineCatalog timelines, TimeProvider clock)
{
    private const int FirstLook = 600;
    private const int LongestLook = 8_000;
    private const int FewEnoughToSort = 700;
    private const int FewEnoughToHold = 2_500;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>The first matches within <paramref name="scope"/>, in its order.</summary>
    public IReadOnlyList<StatusEntry> Find(Query query, StatusQuery scope, int count)
    {
        using var patience = new CancellationTokenSource(Patience, clock);
        var now = clock.GetUtcNow();
        bool Matches(StatusEntry entry)
        {
            patience.Token.ThrowIfCancellationRequested();
            return timelines.Find(entry.TimelineId) is { } timeline
                && query.Matches(StatusFacts.Of(entry, store, timeline.Zone, now));
        }

        try
        {
            return
            [
                .. Candidates(query, scope, patience.Token)
                    .DistinctBy(entry => entry.Sequence)
                    .Where(Matches)
                    .Take(count),
            ];
        }
        catch (OperationCanceledException)
        {
            throw new RefusedException(
                $"The search was stopped after {Patience.TotalSeconds} seconds; add a word or a field to narrow it, or try again if the index is being built.",
                Refusal.Unavailable
            );
        }
    }

    // A page needs only the first few, so the rest are never sorted.
    private static IEnumerable<StatusEntry> InOrder(Comparer<StatusEntry> order, IEnumerable<StatusEntry> entries)
    {
        for (
            var heap = new PriorityQueue<StatusEntry, StatusEntry>(entries.Select(entry => (entry, entry)), order);
            heap.Count > 0;

        )
        {
            yield return heap.Dequeue();
        }
    }

    private IEnumerable<StatusEntry> Candidates(Query query, StatusQuery scope, CancellationToken cancellation)
    {
        if (scope.Since is not null || index.Candidates(query, null, FewEnoughToHold, cancellation) is not { } proposed)
        {
            return Looks(scope).SelectMany(look => look);
        }

        if (proposed.Count <= FewEnoughToSort)
        {
            var order = Comparer<StatusEntry>.Create(scope.Order);
            return InOrder(
                order,
                store
                    .FindAll(proposed)
                    .Where(entry =>
                        scope.TimelineIds.Contains(entry.TimelineId)
                        && scope.Admits(entry.IsAcked, entry.Level, entry.IsKept)
                        && scope.AdmitsTimes(entry)
                    )
                    .Where(entry => scope.From is null || order.Compare(scope.From, entry) <= 0)
            );
        }

        // With so many, walking the timeline soon meets a page of them. With still more, the index is asked look by look.
        var all = proposed.Count <= FewEnoughToHold ? proposed.ToHashSet() : null;
        return Looks(scope)
            .SelectMany(look =>
                (all ?? index.Candidates(query, look, int.MaxValue, cancellation)?.ToHashSet()) is { } hits
                    ? look.Where(entry => hits.Contains(entry.Sequence))
                    : look
            );
    }

    // A look starts at the last entry of the one before, and an ack in between can move a status on, so both may repeat.
    private IEnumerable<IReadOnlyList<StatusEntry>> Looks(StatusQuery scope)
    {
        for (var count = FirstLook; ; count = Math.Min(count * 2, LongestLook))
        {
            var entries = store.List(scope, count);
            yield return entries;
            if (entries.Count < count)
            {
                yield break;
            }

            scope = scope with { From = entries[^1] };
        }
    }
}
