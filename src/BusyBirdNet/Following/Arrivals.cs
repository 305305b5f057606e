using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <param name="UpTo">The sequence number to continue after.</param>
/// <param name="More">More statuses may have arrived than this batch holds.</param>
internal sealed record ArrivalBatch(IReadOnlyList<Status> Statuses, long UpTo, bool More);

/// <summary>Reads statuses in the order of their arrival, which no ack disturbs.</summary>
internal static class Arrivals
{
    private const int MaxBatchBytes = 4 * 1024 * 1024;

    /// <summary>What arrived after a sequence number, bounded in number and in size.</summary>
    public static ArrivalBatch ReadArrivals(this IStatusStore store, StatusQuery query, long after, int count)
    {
        var lastSequence = Math.Min(store.LastSequence, query.UpTo);
        var entries = store.Arrived(query with { UpTo = lastSequence }, after, count);
        var statuses = store.LoadSome(entries, out var taken);
        var reachedEnd = taken == entries.Count && taken < count;
        var upTo = reachedEnd ? lastSequence : entries[taken - 1].Sequence;
        return new ArrivalBatch(statuses, upTo, More: !reachedEnd);
    }

    /// <summary>Loads the first entries, as many as make a reply of modest size.</summary>
    /// <param name="taken">How many entries were used up. One whose status has since been removed gives none.</param>
    public static List<Status> LoadSome(this IStatusStore store, IReadOnlyList<StatusEntry> entries, out int taken)
    {
        var statuses = new List<Status>();
        var bytes = 0L;
        for (taken = 0; taken < entries.Count && bytes < MaxBatchBytes; taken++)
        {
            if (store.Load(entries[taken]) is { } status)
            {
                statuses.Add(status);
                bytes += status.Body.Length;
            }
        }

        return statuses;
    }
}
