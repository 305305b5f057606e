using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Today;

/// <summary>
/// Makes Today's lists, and holds each from when its first story is read until its last is, so that it is the same on
/// every device and for scripts. A list that nobody has begun is picked afresh.
/// </summary>
internal sealed class TodayPlanner(
    IStatusStore store,
    SameNews sameNews,
    TodayCandidates candidates,
    TimeProvider clock
)
{
    private static readonly TimeSpan MaxAge = TimeSpan.FromHours(6);

    private readonly Lock sync = new();
    private readonly Dictionary<string, TodayPlan> plans = [];

    /// <summary>Raised when a list is picked. Handlers must not block or throw.</summary>
    public event Action? Changed;

    /// <summary>The picks of the list that is being read, or else of a new one.</summary>
    public List<StatusEntry> Plan(IReadOnlyList<Timeline> timelines, int minutes)
    {
        var held = LastPicks(timelines, minutes);
        var isBegun = held.Exists(entry => entry.IsAcked || entry.IsOpened);
        var isFinished = held.TrueForAll(entry => entry.IsAcked);
        return isBegun && !isFinished ? held : PlanAfresh(timelines, minutes);
    }

    public List<StatusEntry> PlanAfresh(IReadOnlyList<Timeline> timelines, int minutes)
    {
        sameNews.CatchUpIfQuick();
        var stories = StoryPicker.Pick(candidates.Find(timelines), seconds: minutes * 60);
        var picks = stories.ConvertAll(story => story.Entry);
        var plan = new TodayPlan([.. picks.Select(entry => entry.Sequence)], clock.GetUtcNow());
        lock (sync)
        {
            plans[KeyOf(timelines, minutes)] = plan;
        }

        Changed?.Invoke();
        return picks;
    }

    /// <summary>The picks of the last list as they are now. Empty if there is none, or it is too old.</summary>
    public List<StatusEntry> LastPicks(IReadOnlyList<Timeline> timelines, int minutes)
    {
        TodayPlan? plan;
        lock (sync)
        {
            plan = plans.GetValueOrDefault(KeyOf(timelines, minutes));
        }

        var isCurrent = plan is not null && (clock.GetUtcNow() - plan.MadeAt).Duration() < MaxAge;
        return isCurrent ? [.. store.FindAll(plan!.Picks)] : [];
    }

    // A token that is for some timelines gets a list of its own.
    private static string KeyOf(IReadOnlyList<Timeline> timelines, int minutes) =>
        string.Join(' ', timelines.Select(timeline => timeline.Id).Order().Prepend(minutes));
}
