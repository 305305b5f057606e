using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Finds the statuses that a request to mark in bulk covers.</summary>
internal sealed class BulkSelection(IStatusStore store, ReadingList list, TimeProvider clock)
{
    public List<StatusEntry> Select(ReadingView view, BulkMarkRequest request)
    {
        var covered = Cover(view, request);
        if (request.OlderThanDays is not { } days)
        {
            return [.. covered];
        }

        // Nothing of a later date is covered, even within a story.
        var limit = clock.GetUtcNow().AddDays(-days).ToUnixTimeSeconds();
        return [.. covered.Where(entry => entry.CreatedAt < limit)];
    }

    private IEnumerable<StatusEntry> Cover(ReadingView view, BulkMarkRequest request)
    {
        var session = request.Session;
        if (request.Keys is null)
        {
            return list.ListFrom(view, session, session.FirstPart());
        }

        var onCards = list.ListOnCards(view, session, request.Keys);
        if (request.Others)
        {
            var spared = onCards.Select(entry => entry.Sequence).ToHashSet();
            var unread = view.Query with { AckState = AckState.Unacked, UpTo = session.UpTo };
            return store.List(unread, int.MaxValue).Where(entry => !spared.Contains(entry.Sequence));
        }

        return request.Next is null
            ? onCards
            : onCards.Concat(list.ListFrom(view, session, ListRange.Parse(request.Next)));
    }
}
