using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.GoogleReader;

/// <summary>A set of items: as much of it as the store can look up, and a filter for the rest.</summary>
internal sealed record ItemStream(StatusQuery Query, Func<StatusEntry, bool>? Filter = null)
{
    private const int FirstBatchSize = 8;
    private const int MaxBatchSize = 512;

    public static ItemStream Empty { get; } = new(new StatusQuery([]) { ByDate = true });

    public bool Contains(StatusEntry entry) =>
        Query.TimelineIds.Contains(entry.TimelineId)
        && Query.Admits(entry.IsAcked, entry.Level, entry.IsKept)
        && (Query.Source is null || Query.Source == entry.Source)
        && (Filter is null || Filter(entry));

    public ItemStream Where(Func<StatusEntry, bool> filter) =>
        this with
        {
            Filter = entry => (Filter is null || Filter(entry)) && filter(entry),
        };

    public ItemStream InState(AckState state)
    {
        if (Query.AckState != AckState.Any && Query.AckState != state)
        {
            return Empty;
        }

        return this with
        {
            Query = Query with { AckState = state },
        };
    }

    public ItemStream FromLevel(int level) =>
        this with
        {
            Query = Query with { MinLevel = Math.Max(level, Query.MinLevel) },
        };

    public ItemStream Intersect(ItemStream other)
    {
        var query = Query with { KeptOnly = Query.KeptOnly || other.Query.KeptOnly };
        var both = (this with { Query = query }).FromLevel(other.Query.MinLevel).Where(other.Contains);
        return other.Query.AckState == AckState.Any ? both : both.InState(other.Query.AckState);
    }

    /// <summary>The items in the query's order. They are read a batch at a time, and only as far as is asked.</summary>
    public IEnumerable<StatusEntry> Walk(IStatusStore store)
    {
        var query = Query;
        var size = FirstBatchSize;
        while (true)
        {
            // The entry past the batch is where the next one starts.
            var batch = store.List(query, size + 1);
            foreach (var entry in batch.Take(size).Where(entry => Filter is null || Filter(entry)))
            {
                yield return entry;
            }

            if (batch.Count <= size)
            {
                yield break;
            }

            query = query with { From = batch[size] };
            size = Math.Min(size * 4, MaxBatchSize);
        }
    }
}
