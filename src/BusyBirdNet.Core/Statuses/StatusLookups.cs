namespace BusyBirdNet.Core.Statuses;

public static class StatusLookups
{
    /// <summary>Those of the ids that are stored.</summary>
    public static IEnumerable<StatusEntry> FindAll(this IStatusStore store, int timelineId, IEnumerable<string> ids) =>
        ids.Select(id => store.Find(timelineId, id)).OfType<StatusEntry>();

    /// <summary>Those of the sequence numbers that are stored.</summary>
    public static IEnumerable<StatusEntry> FindAll(this IStatusStore store, IEnumerable<long> sequences) =>
        sequences.Select(store.Find).OfType<StatusEntry>();

    /// <summary>A page as BusyBird defines it: empty if <paramref name="maxId"/> is not in the chosen ack state.</summary>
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
        while (maxId is not null)
        {
            var from = store.Find(timelineId, maxId);
            if (from is null || state == (from.IsAcked ? AckState.Unacked : AckState.Acked))
            {
                return [];
            }

            // An ack between the two reads moves the starting place, so read again.
            var page = list(query with { From = from }, count);
            if (from == store.Find(timelineId, maxId))
            {
                return page;
            }
        }

        return list(query, count);
    }
}
