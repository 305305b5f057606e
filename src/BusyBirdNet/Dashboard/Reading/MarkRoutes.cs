using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Following;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>The routes by which the reader's script marks statuses, one by one or in bulk.</summary>
internal static class MarkRoutes
{
    public static void MapMarking(this IEndpointRouteBuilder group)
    {
        group.MapPost("/mark", MarkAsync);
        group.MapPost("/mark-all", MarkInBulkAsync);
    }

    private static Task MarkAsync(
        MarkRequest mark,
        IStatusStore store,
        Acks acks,
        MarkHistory history,
        TimeProvider clock
    )
    {
        IEnumerable<StatusEntry> Select()
        {
            var entries = store.FindAll(mark.Keys);
            if (mark.Age is not { } age)
            {
                return entries;
            }

            var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
            return history
                .WithTimes(entries)
                .Where(status => !age.IsBefore(LastChange(mark, status.Times), now))
                .Select(status => status.Entry);
        }

        if (mark.Acked == true)
        {
            return acks.AckUndoablyAsync(Select, mark.InBulk);
        }

        if (mark.Acked == false)
        {
            return acks.UnackAsync(Select);
        }

        return store.UpdateAsync(Select, entry => Apply(mark, entry));
    }

    /// <summary>When what the mark sets last changed. Nothing takes back that a status was opened.</summary>
    private static long LastChange(MarkRequest mark, MarkTimes times) =>
        mark switch
        {
            { Acked: not null } => times.Read,
            { Starred: not null } => times.Star,
            { Pin: not null } => times.Pin,
            _ => 0,
        };

    /// <summary>Replies with the sequence numbers of what it acked, which the browser needs for undoing.</summary>
    private static async Task<IResult> MarkInBulkAsync(
        BulkMarkRequest request,
        TimelineCatalog timelines,
        BulkSelection selection,
        Acks acks
    )
    {
        var entries = selection.Select(request.Session.RequireView(timelines), request);
        var acked = await acks.AckUndoablyAsync(() => entries, inBulk: true);
        return Replies.Json(acked.Select(entry => entry.Sequence));
    }

    private static StatusEntry Apply(MarkRequest mark, StatusEntry entry)
    {
        var changed = entry.WithStar(mark.Starred ?? entry.IsStarred) with { Pin = mark.Pin ?? entry.Pin };
        return mark.Opened ? changed.AsOpened() : changed;
    }
}
