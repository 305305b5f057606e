namespace BusyBirdNet.Core.Statuses;

/// <summary>Lookups that are built from the calls of an <see cref="IStatusStore"/>.</summary>
public static class StatusLookups
{
    /// <summary>The entries of those ids that are stored.</summary>
    public static IEnumerable<StatusEntry> FindAll(this IStatusStore store, int timelineId, IEnumerable<string> ids) =>
        ids.Select(id => store.Find(timelineId, id)).OfType<StatusEntry>();

    /// <summary>The entries of those sequence numbers that are stored.</summary>
    public static IEnumerable<StatusEntry> FindAll(this IStatusStore store, IEnumerable<long> sequences) =>
        sequences.Select(store.Find).OfType<StatusEntry>();

    /// <summary>How many statuses count towards a timeline's limit: those acked, but not starred or pinned.</summary>
    public static int CountTrimmable(this IStatusStore store, int timelineId)
    {
        var acked = new StatusQuery(timelineId) { AckState = AckState.Acked };
        return store.Count(acked) - store.Count(acked with { KeptOnly = true });
    }

    /// <summary>
    /// A page as BusyBird defines it: empty if <paramref name="maxId"/> is not in the chosen ack state.
    /// </summary>
    /// <param name="list">What lists the page, if not the store itself.</param>
    public static IReadOnlyList<StatusEntry> Page(
        this IStatusStore store,
        int timelineId,
        AckState state,
        string? maxId,
        int minLevel,
        int count,
        Func<StatusQuery, int, IReadOnlyList<StatusEntry>>? list = null
    )
    {
        list ??= store.List;
        var query = new StatusQuery(timelineId) { AckState = state, MinLevel = minLevel };
        if (maxId is null)
        {
            return list(query, count);
        }

        while (true)
        {
            var from = store.Find(timelineId, maxId);
            if (from is null || !query.AdmitsAckState(from.IsAcked))
            {
                return [];
            }

            // An ack between the two reads moves the starting position, and then the page is read again.
            var page = list(query with { From = from }, count);
            if (from == store.Find(timelineId, maxId))
            {
                return page;
            }
        }
    }
}
