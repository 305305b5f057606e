using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>Acking, unacking, starring, pinning and deleting statuses.</summary>
internal static class StatusChangeRoutes
{
    public static void MapStatusChanges(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/timelines/{name}").RequireScope(Scope.Write);
        group.MapPost("/ack.json", AckAsync);
        group.MapPost("/unack.json", UnackAsync);
        group.MapPost("/delete.json", DeleteAsync);
        group.MapUpdate("/star.json", entry => entry.WithStar(true));
        group.MapUpdate("/unstar.json", entry => entry.WithStar(false));
        group.MapUpdate("/opened.json", entry => entry.AsOpened());
        group.MapPost("/pin.json", PinAsync);
        group.MapUpdate("/unpin.json", entry => entry with { Pin = PinColor.None });
    }

    /// <summary>Maps a route that makes the same change to each status in <c>ids</c>.</summary>
    private static void MapUpdate(this RouteGroupBuilder group, string path, Func<StatusEntry, StatusEntry> change)
    {
        group.MapPost(path, async (string name, HttpRequest request, AllowedTimelines timelines, IStatusStore store) =>
        {
            var timeline = timelines.Require(name);
            var ids = StatusIds.Require(await request.ReadObjectAsync());
            return await UpdateAsync(store, timeline, ids, change);
        });
    }

    private static async Task<IResult> AckAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        Acks acks,
        Search search
    )
    {
        var timeline = timelines.Require(name);
        var body = await AckBody.ReadAsync(request, timeline.Zone);
        var ackRequest = body.Request;
        if (body.Search is not null)
        {
            // The search runs first, so that other writes do not wait for it.
            var matches = search.Find(body.Search, ackRequest.ToQuery(timeline.Id), int.MaxValue);
            ackRequest = ackRequest with { Among = matches.Select(entry => entry.Sequence).ToHashSet() };
        }

        return Replies.Count(await acks.AckAsync(timeline, ackRequest));
    }

    private static async Task<IResult> UnackAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IStatusStore store,
        Acks acks
    )
    {
        var timeline = timelines.Require(name);
        var ids = StatusIds.Require(await request.ReadObjectAsync());
        return Replies.Count(await acks.UnackAsync(() => store.FindAll(timeline.Id, ids)));
    }

    private static async Task<IResult> DeleteAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IStatusStore store
    )
    {
        var timeline = timelines.Require(name);
        var ids = StatusIds.Require(await request.ReadObjectAsync());
        return Replies.Count(await store.DeleteAsync(timeline.Id, ids));
    }

    private static async Task<IResult> PinAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IStatusStore store
    )
    {
        var timeline = timelines.Require(name);
        var body = await request.ReadObjectAsync();
        var ids = StatusIds.Require(body);
        var color = Pins.Parse(body.Field("color")) ?? PinColor.None;
        if (color == PinColor.None)
        {
            throw new RefusedException($"color must be {Pins.Expected}.");
        }

        return await UpdateAsync(store, timeline, ids, entry => entry with { Pin = color });
    }

    private static async Task<IResult> UpdateAsync(
        IStatusStore store,
        Timeline timeline,
        string[] ids,
        Func<StatusEntry, StatusEntry> change
    )
    {
        var changed = await store.UpdateAsync(() => store.FindAll(timeline.Id, ids), change);
        return Replies.Count(changed.Count);
    }
}
