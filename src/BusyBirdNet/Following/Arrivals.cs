using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <param name="UpTo">Where to go on from.</param>
internal sealed record ArrivalBatch(IReadOnlyList<Status> Statuses, long UpTo, bool More);

internal static class Arrivals
{
    private const int MostBytes = 4 << 20;

    /// <summary>What arrived after a sequence number, in the order of arrival, which no ack disturbs. Bounded in number and size.</summary>
    public static ArrivalBatch ReadArrivals(this IStatusStore store, StatusQuery query, long after, int count)
    {
        var last = store.LastSequence;
        var entries = store.Arrived(query with { UpTo = last }, after, count);
        var statuses = store.LoadSome(entries, out var taken);
        return taken == entries.Count && taken < count
            ? new ArrivalBatch(statuses, last, false)
            : new ArrivalBatch(statuses, entries[taken - 1].Sequence, true);
    }

    /// <summary>The first entries with their bodies, as many as make a reply of modest size.</summary>
    public static List<Status> LoadSome(this IStatusStore store, IReadOnlyList<StatusEntry> entries, out int taken)
    {
        var (statuses, bytes) = (new List<Status>(), 0L);
        for (taken = 0; taken < entries.Count && bytes < MostBytes; taken++)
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
