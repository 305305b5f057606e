using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning;

namespace BusyBirdNet.Push;

/// <summary>The unread arrivals that one notification stands for.</summary>
/// <param name="Lead">The one that it shows: the newest of the highest level. Null if there are none.</param>
/// <param name="UpTo">The sequence number to continue after.</param>
internal sealed record Burst(StatusEntry? Lead, int Count, long UpTo)
{
    public Burst With(StatusEntry entry)
    {
        var leads = Lead is null || (entry.Level, entry.CreatedAt).CompareTo((Lead.Level, Lead.CreatedAt)) >= 0;
        return this with { Lead = leads ? entry : Lead, Count = Count + 1 };
    }
}

/// <summary>Finds what has arrived in a device's views, and is still unread.</summary>
internal sealed class DueArrivals(IStatusStore store, TimelineCatalog timelines, AlertQueries alerts)
{
    private const int BatchSize = 1_000;

    /// <summary>A quick look, which does not wait for learned levels.</summary>
    public bool MayHaveAny(PushDevice device, long after)
    {
        var queries = timelines.All.SelectMany(timeline => QueriesIn(timeline, device));
        return queries.Any(query => store.Arrived(alerts.BeforeLevelling(query), after, 1).Count > 0);
    }

    public async Task<Burst> FindAsync(PushDevice device, long after, CancellationToken cancellation)
    {
        var burst = new Burst(Lead: null, Count: 0, store.LastSequence);
        foreach (var query in timelines.All.SelectMany(timeline => QueriesIn(timeline, device)))
        {
            var bounded = query with { UpTo = burst.UpTo };
            if (store.Arrived(alerts.BeforeLevelling(bounded), after, 1).Count == 0)
            {
                continue;
            }

            var levelled = await alerts.OnceLevelledAsync(bounded, cancellation);
            burst = ListInBatches(levelled, after).Aggregate(burst, (sum, entry) => sum.With(entry));
        }

        return burst;
    }

    /// <summary>No status matches two of these queries, though views may overlap.</summary>
    private static IEnumerable<StatusQuery> QueriesIn(Timeline timeline, PushDevice device)
    {
        var queries = device.Report.Views.Select(view => view.QueryIn(timeline)).OfType<StatusQuery>().ToList();
        var ofSources = queries.Where(query => query.Source is not null);
        var whole = queries.Where(query => query.Source is null).MinBy(query => query.MinLevel);
        if (whole is null)
        {
            return ofSources;
        }

        return ofSources
            .Where(query => query.MinLevel < whole.MinLevel)
            .Select(query => query with { MaxLevel = whole.MinLevel - 1 })
            .Append(whole);
    }

    private IEnumerable<StatusEntry> ListInBatches(StatusQuery query, long after)
    {
        while (true)
        {
            var batch = store.Arrived(query, after, BatchSize);
            foreach (var entry in batch)
            {
                yield return entry;
            }

            if (batch.Count < BatchSize)
            {
                yield break;
            }

            after = batch[^1].Sequence;
        }
    }
}
