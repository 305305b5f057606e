using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Web;

namespace BusyBirdNet.Today;

/// <summary>Today's services, and its list for scripts.</summary>
internal static class TodayRoutes
{
    public static IServiceCollection AddToday(this IServiceCollection services) =>
        services.AddSingleton<TodayCandidates>().AddSingleton<TodayPlanner>();

    public static void MapToday(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/today", GetToday).RequireScope(Scope.Read);

    private static IResult GetToday(
        HttpRequest request,
        AllowedTimelines allowed,
        TodayPlanner planner,
        IStatusStore store,
        StoryGroups stories
    )
    {
        var query = new QueryValues(request);
        var minutes = query.Integer("minutes") ?? TodayPlan.DefaultMinutes;
        if (minutes is < 1 or > TodayPlan.MaxMinutes)
        {
            throw query.Invalid("minutes", $"from 1 to {TodayPlan.MaxMinutes}");
        }

        var timelines = allowed.All.Where(timeline => !timeline.Settings.Hidden).ToList();
        var names = timelines.ToDictionary(timeline => timeline.Id, timeline => timeline.Name);
        var picks = query.Flag("again") ? planner.PlanAfresh(timelines, minutes) : planner.Plan(timelines, minutes);

        var listed = new List<object>();
        var listedCount = 0;
        foreach (var status in picks.Where(pick => !pick.IsAcked).Select(store.Load).OfType<Status>())
        {
            var pick = status.Entry;
            var others = stories.Of(pick, names.Keys).Where(other => !other.IsAcked && other.Sequence != pick.Sequence);
            var also = others.Select(other => new { Timeline = names[other.TimelineId], other.Id }).ToList();
            listedCount += 1 + also.Count;
            listed.Add(
                new
                {
                    Timeline = names[pick.TimelineId],
                    Seconds = Candidate.SecondsFor(pick),
                    Why = Ruling.Explain(pick),
                    Status = status.ToJson(),
                    Also = also,
                }
            );
        }

        var unread = timelines.Sum(timeline => store.Counts(timeline.Id).Total);
        var reply = new
        {
            Error = (string?)null,
            Minutes = minutes,
            Stories = listed,
            Left = Math.Max(0, unread - listedCount),
        };
        return Replies.Json(reply);
    }
}
