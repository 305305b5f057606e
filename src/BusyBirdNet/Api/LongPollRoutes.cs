using System.Text.Json.Serialization;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>The two routes that answer when unacked counts differ from what the client assumes.</summary>
internal static class LongPollRoutes
{
    private const string TimelinePrefix = "tl_";

    public static void MapLongPolls(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/timelines/{name}/updates/unacked_counts.json", WatchOneAsync).RequireScope(Scope.Read);
        routes.MapGet("/updates/unacked_counts.json", WatchManyAsync).RequireScope(Scope.Read);
    }

    private static async Task<IResult> WatchOneAsync(
        string name,
        HttpContext context,
        AllowedTimelines timelines,
        IStatusStore store
    )
    {
        var timeline = timelines.Require(name);
        var query = new QueryValues(context.Request);
        Assumption[] assumed =
        [
            .. query
                .Keys.Where(key =>
                    (key == "total" || QueryValues.ParseInteger(key) is not null) && query.Integer(key) is not null
                )
                .Select(key => new Assumption(QueryValues.ParseInteger(key), query.Integer(key)!.Value)),
        ];

        var counts = UnackedCounts.None;
        await LongPoll.WaitAsync(context, query, [timeline.Id], () =>
        {
            counts = store.Counts(timelines.Require(name).Id);
            return assumed.Length == 0
                || assumed.Any(assumption => assumption.Differs(counts))
                || timelines.Require(name).Id != timeline.Id;
        });
        return Replies.Json(new Reply<Dictionary<string, int>>(null, counts.ToJson()));
    }

    private static async Task<IResult> WatchManyAsync(
        HttpContext context,
        AllowedTimelines timelines,
        IStatusStore store
    )
    {
        var query = new QueryValues(context.Request);
        var level = query["level"] is null or "" or "total"
            ? (int?)null
            : QueryValues.ParseInteger(query["level"]!) ?? throw query.Bad("level", "total or an integer");
        var watched = new Dictionary<Timeline, Assumption>(ReferenceEqualityComparer.Instance);
        foreach (var key in query.Keys.Where(key => key.StartsWith(TimelinePrefix, StringComparison.Ordinal)))
        {
            if (timelines.Find(key[TimelinePrefix.Length..]) is { } timeline)
            {
                watched[timeline] = new Assumption(level, query.Integer(key) ?? throw query.Bad(key, "an integer"));
            }
        }

        List<(string Name, UnackedCounts Counts, bool Differs)> current = [];
        await LongPoll.WaitAsync(context, query, [.. watched.Keys.Select(timeline => timeline.Id)], () =>
        {
            current =
            [
                .. from pair in watched
                where timelines.Find(pair.Key.Name)?.Id == pair.Key.Id
                let counts = store.Counts(pair.Key.Id)
                select (pair.Key.Name, counts, pair.Value.Differs(counts)),
            ];
            return current.Count > 0
                ? current.Exists(timeline => timeline.Differs)
                : throw new RefusedException("No tl_NAME parameter names a timeline that exists.");
        });

        var timedOut = !current.Exists(timeline => timeline.Differs);
        return Replies.Json(
            new Reply<Dictionary<string, Dictionary<string, int>>>(
                null,
                current
                    .Where(timeline => timeline.Differs || timedOut)
                    .ToDictionary(timeline => timeline.Name, timeline => timeline.Counts.ToJson())
            )
        );
    }

    /// <param name="Level">Null for the total.</param>
    private sealed record Assumption(int? Level, int Count)
    {
        public bool Differs(UnackedCounts counts) => Count != (Level is { } level ? counts.At(level) : counts.Total);
    }

    private sealed record Reply<T>(string? Error, [property: JsonPropertyName("unacked_counts")] T UnackedCounts);
}
