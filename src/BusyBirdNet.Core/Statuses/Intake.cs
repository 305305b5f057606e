using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>The one way in: every status is checked, filtered, completed, ruled on and stored here.</summary>
public sealed class Intake(
    IStatusStore store,
    TimelineCatalog timelines,
    RuleBook rules,
    StoryGroups stories,
    Retention retention,
    Limits limits,
    TimeProvider clock
)
{
    /// <summary>The status as it would be stored, before any rule.</summary>
    public Status Preview(Timeline timeline, JsonElement json) =>
        Complete(StatusDraft.Read(json, 1, timeline.Zone), 1, timeline, clock.GetUtcNow());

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

    /// <summary>Takes statuses from another instance as they are: no filter or rule runs. Gives the number that were new.</summary>
    /// <param name="mirror">Whether a known status becomes exactly as given. Otherwise it only gains an ack, star or pin that it lacks.</param>
    public async Task<int> TakeOverAsync(Timeline timeline, IEnumerable<JsonElement> statuses, bool mirror)
    {
        var now = clock.GetUtcNow();
        List<Status> given =
        [
            .. statuses
                .Select(
                    (json, place) =>
                        Complete(StatusDraft.Read(json, place + 1, timeline.Zone), place + 1, timeline, now)
                )
                .Select(status =>
                    status with
                    {
                        Entry = status.Entry with
                        {
                            TimelineId = timeline.Id,
                            Ruling = new Ruling(status.Entry.Level, Origin.Transferred).OrNull(),
                        },
                    }
                ),
        ];
        CheckLevels(given);
        var added = await store.AddAsync(given, reviveDeleted: false);
        if (added.Count < given.Count)
        {
            var byId = given
                .Select(status => status.Entry)
                .DistinctBy(entry => entry.Id)
                .ToDictionary(entry => entry.Id);
            await store.UpdateAsync(
                () => store.FindAll(timeline.Id, byId.Keys),
                ours => mirror ? Mirror(ours, byId[ours.Id]) : Gain(ours, byId[ours.Id])
            );
            await (
                mirror
                    ? store.EditAsync(
                        timeline.Id,
                        [
                            .. given.Where(status =>
                                store.Find(timeline.Id, status.Entry.Id)?.CreatedAt == status.Entry.CreatedAt
                            ),
                        ]
                    )
                    : Task.CompletedTask
            );
        }

        await retention.ApplyAsync(timeline.Id);
        return added.Count;
    }

    /// <summary>Takes later versions of stored statuses, which stay where and as read as they were. Gives the number that differed.</summary>
    public Task<int> EditAsync(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var now = clock.GetUtcNow();
        return store.EditAsync(
            timeline.Id,
            [
                .. new Routing(rules, timelines, store, now)
                    .Filter(timeline, statuses)
                    .Select(
                        (json, place) =>
                        {
                            var draft = StatusDraft.Read(json, place + 1, timeline.Zone);
                            var moved =
                                draft.Id is not null
                                && store.Find(timeline.Id, draft.Id) is { } stored
                                && draft.CreatedAt?.ToUnixTimeSeconds() != stored.CreatedAt
                                    ? stored
                                    : null;
                            return Complete(
                                moved is null
                                    ? draft
                                    : draft with
                                    {
                                        CreatedAt = DateTimeOffset.FromUnixTimeSeconds(moved.CreatedAt),
                                    },
                                place + 1,
                                timeline,
                                now
                            );
                        }
                    ),
            ]
        );
    }

    private static StatusEntry Mirror(StatusEntry ours, StatusEntry theirs) =>
        ours.WithStar(theirs.IsStarred) with
        {
            AckedAt = theirs.AckedAt,
            AckedOffsetMinutes = theirs.AckedOffsetMinutes,
            Pin = theirs.Pin,
            Level = theirs.Level,
            Ruling = ours.Level == theirs.Level ? ours.Ruling : theirs.Ruling,
        };

    private static StatusEntry Gain(StatusEntry ours, StatusEntry theirs) =>
        ours.WithStar(ours.IsStarred || theirs.IsStarred) with
        {
            AckedAt = (ours.IsAcked ? ours : theirs).AckedAt,
            AckedOffsetMinutes = (ours.IsAcked ? ours : theirs).AckedOffsetMinutes,
            Pin = ours.Pin == PinColor.None ? theirs.Pin : ours.Pin,
        };

    private Status Complete(StatusDraft draft, int position, Timeline timeline, DateTimeOffset now) =>
        draft.Complete(timeline.Name, now) is var status && status.Body.Length <= limits.StatusMiB << 20
            ? status
            : throw StatusJson.TooLarge(position, limits);

    private void CheckLevels(List<Status> statuses)
    {
        foreach (var arriving in statuses.GroupBy(status => status.Entry.TimelineId, status => status.Entry.Level))
        {
            var levels = store.Levels(arriving.Key);
            if (levels.Union(arriving).Count() > Math.Max(limits.LevelsPerTimeline, levels.Count))
            {
                throw Limits.Passed(
                    $"The timeline would have more than {limits.LevelsPerTimeline} different levels",
                    nameof(Limits.LevelsPerTimeline),
                    Refusal.Invalid
                );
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
