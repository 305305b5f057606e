using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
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

    private static Task MarkAsync(MarkRequest mark, IStatusStore store, Acks acks)
    {
        if (mark.Acked == true)
        {
            return acks.AckUndoablyAsync(() => store.FindAll(mark.Keys));
        }

        if (mark.Acked == false)
        {
            return acks.UnackAsync(() => store.FindAll(mark.Keys));
        }

        return store.UpdateAsync(() => store.FindAll(mark.Keys), entry => Apply(mark, entry));
    }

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
