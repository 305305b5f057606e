using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>The one way in: every status is checked, filtered, completed, ruled on and stored here.</summary>
public sealed class Intake(IStatusStore store, TimelineCatalog timelines, RuleBook rules, StoryGroups stories, Retention retention, Limits limits, TimeProvider clock)
{
    /// <summary>The status as it would be stored, before any rule.</summary>
    public Status Preview(Timeline timeline, JsonElement json) => Complete(StatusDraft.Read(json, 1, timeline.Zone), 1, timeline, clock.GetUtcNow());

    /// <summary>Stores all of the statuses and their copies or, if one is bad, none. Gives the number that were new to this timeline.</summary>
    /// <param name="fromSource">A source cannot bring back a deleted status, while a person or script can.</param>
    public async Task<int> AddAsync(Timeline timeline, IEnumerable<JsonElement> statuses, bool fromSource = false)
    {
        var (now, origin, offered) = (clock.GetUtcNow(), fromSource ? Origin.Source : Origin.Posted, 0);
        var routing = new Routing(rules, timelines, store, now);
        var steps = routing.Steps(timeline, origin);
        var ids = new HashSet<string>();
        foreach (var json in routing.Filter(timeline, statuses))
        {
            var draft = StatusDraft.Read(json, ++offered, timeline.Zone);
            if (draft.Id is null || ids.Add(draft.Id))
            {
                routing.Admit(timeline, steps, Complete(draft, offered, timeline, now), origin, () => json);
            }
        }

        CheckLevels(routing.Kept);
        var added = await store.AddAsync(routing.Kept, reviveDeleted: !fromSource);
        Meters.Offered.Add(offered);
        Meters.Added.Add(added.Count);
        await TidyAsync(added);
        return added.Count(entry => entry.TimelineId == timeline.Id);
    }

    /// <summary>Takes later versions of stored statuses, which stay where and as read as they were. Gives the number that differed.</summary>
    public Task<int> EditAsync(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var now = clock.GetUtcNow();
        return store.EditAsync(timeline.Id, [.. new Routing(rules, timelines, store, now).Filter(timeline, statuses).Select((json, place) =>
        {
            var draft = StatusDraft.Read(json, place + 1, timeline.Zone);
            var moved = draft.Id is not null && store.Find(timeline.Id, draft.Id) is { } stored && draft.CreatedAt?.ToUnixTimeSeconds() != stored.CreatedAt ? stored : null;
            return Complete(moved is null ? draft : draft with { CreatedAt = DateTimeOffset.FromUnixTimeSeconds(moved.CreatedAt) }, place + 1, timeline, now);
        })]);
    }

    private Status Complete(StatusDraft draft, int position, Timeline timeline, DateTimeOffset now) =>
        draft.Complete(timeline.Name, now) is var status && status.Body.Length <= limits.StatusMiB << 20 ? status : throw StatusJson.TooLarge(position, limits);

    private void CheckLevels(List<Status> statuses)
    {
        foreach (var arriving in statuses.GroupBy(status => status.Entry.TimelineId, status => status.Entry.Level))
        {
            var levels = store.Levels(arriving.Key);
            if (levels.Union(arriving).Count() > Math.Max(limits.LevelsPerTimeline, levels.Count))
            {
                throw Limits.Passed($"The timeline would have more than {limits.LevelsPerTimeline} different levels", nameof(Limits.LevelsPerTimeline), Refusal.Invalid);
            }
        }
    }

    private async Task TidyAsync(IReadOnlyList<StatusEntry> added)
    {
        try
        {
            await stories.BoostAsync(added);
        }
        catch (RefusedException)
        {
            // The statuses are stored, and must be answered as such.
        }

        foreach (var timelineId in added.Select(entry => entry.TimelineId).Distinct())
        {
            await retention.ApplyAsync(timelineId);
        }
    }
}
