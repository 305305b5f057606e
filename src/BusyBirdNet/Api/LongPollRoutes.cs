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
        var timelineId = timelines.Require(name).Id;
        var query = new QueryValues(context.Request);
        var assumptions = ReadLevelAssumptions(query);
        var counts = UnackedCounts.None;

        bool HasNews()
        {
            // While the poll waits, the timeline may be removed, or another may take its name.
            var currentId = timelines.Require(name).Id;
            counts = store.Counts(currentId);
            return assumptions.Count == 0
                || assumptions.Any(assumed => assumed.DiffersFrom(counts))
                || currentId != timelineId;
        }

        await LongPoll.WaitAsync(context, query, [timelineId], HasNews);
        return Replies.Json(new Reply<Dictionary<string, int>>(null, counts.ToJson()));
    }

    private static async Task<IResult> WatchManyAsync(
        HttpContext context,
        AllowedTimelines timelines,
        IStatusStore store
    )
    {
        var query = new QueryValues(context.Request);
        var assumptions = ReadTimelineAssumptions(query, timelines);
        List<Comparison> comparisons = [];

        bool HasNews()
        {
            comparisons = Compare(assumptions, timelines, store);
            return comparisons.Exists(comparison => comparison.Differs);
        }

        await LongPoll.WaitAsync(context, query, [.. assumptions.Keys.Select(timeline => timeline.Id)], HasNews);

        // After a time-out none differs, and all are reported.
        var differing = comparisons.FindAll(comparison => comparison.Differs);
        var reported = differing.Count > 0 ? differing : comparisons;
        var counts = reported.ToDictionary(comparison => comparison.Name, comparison => comparison.Counts.ToJson());
        return Replies.Json(new Reply<Dictionary<string, Dictionary<string, int>>>(null, counts));
    }

    /// <summary>Reads parameters such as <c>total=5</c> and <c>2=1</c>, whose key is a level.</summary>
    private static List<Assumption> ReadLevelAssumptions(QueryValues query)
    {
        var assumptions = new List<Assumption>();
        foreach (var key in query.Keys)
        {
            var level = QueryValues.ParseInteger(key);
            var namesCount = key == "total" || level is not null;
            if (namesCount && query.Integer(key) is { } count)
            {
                assumptions.Add(new Assumption(level, count));
            }
        }

        return assumptions;
    }

    /// <summary>Reads parameters such as <c>tl_home=5</c>, ignoring unknown timelines.</summary>
    private static Dictionary<Timeline, Assumption> ReadTimelineAssumptions(
        QueryValues query,
        AllowedTimelines timelines
    )
    {
        var level = ReadLevel(query);
        var assumptions = new Dictionary<Timeline, Assumption>(ReferenceEqualityComparer.Instance);
        foreach (var key in query.Keys.Where(key => key.StartsWith(TimelinePrefix, StringComparison.Ordinal)))
        {
            if (timelines.Find(key[TimelinePrefix.Length..]) is { } timeline)
            {
                var count = query.Integer(key) ?? throw query.Invalid(key, "an integer");
                assumptions[timeline] = new Assumption(level, count);
            }
        }

        return assumptions;
    }

    private static int? ReadLevel(QueryValues query)
    {
        var text = query["level"];
        if (text is null or "" or "total")
        {
            return null;
        }

        return QueryValues.ParseInteger(text) ?? throw query.Invalid("level", "total or an integer");
    }

    private static List<Comparison> Compare(
        Dictionary<Timeline, Assumption> assumptions,
        AllowedTimelines timelines,
        IStatusStore store
    )
    {
        var comparisons = new List<Comparison>();
        foreach (var (timeline, assumption) in assumptions)
        {
            var stillExists = timelines.Find(timeline.Name)?.Id == timeline.Id;
            if (stillExists)
            {
                var counts = store.Counts(timeline.Id);
                comparisons.Add(new Comparison(timeline.Name, counts, assumption.DiffersFrom(counts)));
            }
        }

        if (comparisons.Count == 0)
        {
            throw new RefusedException("No tl_NAME parameter names a timeline that exists.");
        }

        return comparisons;
    }

    /// <summary>A count that the client believes to be current.</summary>
    /// <param name="Level">Null for the total.</param>
    private sealed record Assumption(int? Level, int Count)
    {
        public bool DiffersFrom(UnackedCounts counts)
        {
            var actual = Level is { } level ? counts.At(level) : counts.Total;
            return actual != Count;
        }
    }

    private sealed record Comparison(string Name, UnackedCounts Counts, bool Differs);

    private sealed record Reply<T>(string? Error, [property: JsonPropertyName("unacked_counts")] T UnackedCounts);
}
