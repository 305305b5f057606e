using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Web;

namespace BusyBirdNet.Following;

/// <param name="Statuses">What arrived, in that order.</param>
/// <param name="Changed">Statuses given earlier whose ack, star, pin, level or text has changed since.</param>
/// <param name="Missed">Some such changes are no longer known.</param>
internal sealed record Changes(
    string? Error,
    IReadOnlyList<JsonElement> Statuses,
    IReadOnlyList<JsonElement> Changed,
    string Cursor,
    bool More,
    bool Missed
);

/// <summary><c>changes.json</c>: a timeline by arrival, for those who copy or follow it.</summary>
internal static class ChangeRoutes
{
    public static void MapChanges(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/timelines/{name}/changes.json", GetAsync).RequireScope(Scope.Read);

    private static async Task<IResult> GetAsync(
        string name,
        HttpContext context,
        AllowedTimelines reach,
        IStatusStore store,
        ChangeLog log
    )
    {
        var timeline = reach.Require(name);
        var query = new QueryValues(context.Request);
        var (scope, count) = (
            new StatusQuery(timeline.Id) { MinLevel = query.Integer("min_level") ?? int.MinValue },
            Math.Min(query.Count("count") is > 0 and var asked ? asked : 200, 1_000)
        );
        var origin = $"{store.Identity[..8]}.{timeline.Id}";

        // A cursor of another timeline or data folder starts from the beginning.
        var (arrived, change) = query["cursor"]?.Split('-') switch
        {
            null or [""] => (0, log.Count),
            ["now"] => (store.LastSequence, log.Count),
            [var of, var first, var run, var second]
                when Number(first) is { } sequence && Number(second) is { } number => of != origin
                ? (0, log.Count)
                : (sequence, run == log.Run ? number : -1),
            _ => throw query.Bad("cursor", "now, or one from an earlier reply"),
        };

        Changes Read()
        {
            var known = log.Read(reach.Require(name).Id, change, count);
            var (changes, next) = known ?? ([], log.Count);
            var altered = changes
                .Where(item => item.Sequence <= arrived)
                .DistinctBy(item => item.Sequence)
                .Select(item => (item.Number, Entry: store.Find(item.Sequence)))
                .Where(item => item.Entry?.Level >= scope.MinLevel)
                .ToList();
            var changed = store.LoadSome([.. altered.Select(item => item.Entry!)], out var taken);
            var batch = store.ReadArrivals(scope, arrived, count);
            (arrived, change) = (batch.UpTo, taken < altered.Count ? altered[taken].Number : next);
            return new Changes(
                null,
                [.. batch.Statuses.Select(status => status.ToJson())],
                [.. changed.Select(status => status.ToJson())],
                string.Create(CultureInfo.InvariantCulture, $"{origin}-{arrived}-{log.Run}-{change}"),
                batch.More || taken < altered.Count || changes.Count == count,
                Missed: known is null
            );
        }

        Changes reply = null!;
        await LongPoll.WaitAsync(context, query, [timeline.Id], () =>
            (reply = Read()) is not { Statuses: [], Changed: [], More: false, Missed: false }
            || query["timeout"] is null or ""
        );
        return Replies.Json(reply);
    }

    private static long? Number(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
