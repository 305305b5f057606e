using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Web;

namespace BusyBirdNet.Following;

/// <summary><c>changes.json</c>: a timeline by arrival, for those who copy or follow it.</summary>
internal static class ChangeRoutes
{
    private const int DefaultPageSize = 200;
    private const int MaxPageSize = 1_000;

    public static void MapChanges(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/timelines/{name}/changes.json", GetAsync).RequireScope(Scope.Read);

    private static async Task<IResult> GetAsync(
        string name,
        HttpContext context,
        AllowedTimelines timelines,
        IStatusStore store,
        ChangeLog log
    )
    {
        var timeline = timelines.Require(name);
        var query = new QueryValues(context.Request);
        var minLevel = query.Integer("min_level") ?? int.MinValue;
        var pageSize = Math.Min(query.PageSize(DefaultPageSize), MaxPageSize);
        var reader = new ChangeReader(store, log, timeline.Id, minLevel, pageSize);
        var cursor = query["cursor"];
        if (!string.IsNullOrEmpty(cursor) && !reader.TrySeek(cursor))
        {
            throw query.Invalid("cursor", "now, or one from an earlier reply");
        }

        var mayWait = !string.IsNullOrEmpty(query["timeout"]);
        Changes? reply = null;

        bool HasReply()
        {
            // The timeline may be removed while the request waits.
            timelines.Require(name);
            reply = reader.Read();
            var hasNews = reply.Statuses.Count > 0 || reply.Changed.Count > 0 || reply.More || reply.Missed;
            return hasNews || !mayWait;
        }

        await LongPoll.WaitAsync(context, query, [timeline.Id], HasReply);
        return Replies.Json(reply);
    }
}
