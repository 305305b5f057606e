using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// The one way into the store. Here every status is checked, filtered, given its missing id and date, run through the
/// rules and stored.
/// </summary>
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
    public Status Preview(Timeline timeline, JsonElement json)
    {
        var draft = StatusDraft.Read(json, position: 1, timeline.Zone);
        return Complete(draft, position: 1, timeline, clock.GetUtcNow());
    }

    /// <summary>
    /// Stores all of the statuses and the copies that rules make of them or, if one is bad, none. Returns the number
    /// that were new to this timeline.
    /// </summary>
    /// <param name="fromSource">A source cannot bring back a deleted status, while a person or script can.</param>
    public async Task<int> AddAsync(Timeline timeline, IEnumerable<JsonElement> statuses, bool fromSource = false)
    {
        var now = clock.GetUtcNow();
        var origin = fromSource ? Origin.Source : Origin.Posted;
        var router = new StatusRouter(rules, timelines, store, now);
        var timelineRules = router.RulesFor(timeline, origin);

        var seenIds = new HashSet<string>();
        var position = 0;
        foreach (var json in router.Filter(timeline, statuses))
        {
            position++;
            var draft = StatusDraft.Read(json, position, timeline.Zone);
            var isDuplicate = draft.Id is not null && !seenIds.Add(draft.Id);
            if (isDuplicate)
            {
                continue;
            }

            var status = Complete(draft, position, timeline, now);
            router.Route(timeline, timelineRules, status, origin, () => json);
        }

        CheckLevelLimit(router.ToStore);
        var added = await store.AddAsync(router.ToStore, reviveDeleted: !fromSource);
        Meters.Offered.Add(position);
        Meters.Added.Add(added.Count);

        await BoostStoriesAsync(added);
        await ApplyRetentionAsync(added);
        return added.Count(entry => entry.TimelineId == timeline.Id);
    }

    /// <summary>
    /// Takes statuses from another instance as they are: no filter or rule runs. Returns the number that were new.
    /// </summary>
    /// <param name="mirror">
    /// Whether a known status becomes exactly as given. Otherwise it only gains an ack, star or pin that it lacks.
    /// </param>
    public async Task<int> TakeOverAsync(Timeline timeline, IEnumerable<JsonElement> statuses, bool mirror)
    {
        var incoming = ReadTransferred(timeline, statuses);
        CheckLevelLimit(incoming);
        var added = await store.AddAsync(incoming, reviveDeleted: false);

        var someWereKnown = added.Count < incoming.Count;
        if (someWereKnown)
        {
            await UpdateKnownEntriesAsync(timeline, incoming, mirror);
            if (mirror)
            {
                await ReplaceKnownBodiesAsync(timeline, incoming);
            }
        }

        await retention.ApplyAsync(timeline.Id);
        return added.Count;
    }

    /// <summary>
    /// Takes later versions of stored statuses, which keep their position and their ack. Returns the number that
    /// differed.
    /// </summary>
    public Task<int> EditAsync(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var now = clock.GetUtcNow();
        var router = new StatusRouter(rules, timelines, store, now);
        var edited = new List<Status>();
        foreach (var json in router.Filter(timeline, statuses))
        {
            var position = edited.Count + 1;
            var draft = StatusDraft.Read(json, position, timeline.Zone);
            edited.Add(Complete(WithStoredDate(draft, timeline), position, timeline, now));
        }

        return store.EditAsync(timeline.Id, edited);
    }

    /// <summary>The stored entry with the ack, star, pin and level of the incoming one.</summary>
    private static StatusEntry MirrorState(StatusEntry stored, StatusEntry incoming)
    {
        var ruling = stored.Level == incoming.Level ? stored.Ruling : incoming.Ruling;
        var withoutOldAck = stored.AckedAt == incoming.AckedAt ? stored : stored.WithAck(null);
        return withoutOldAck.WithStar(incoming.IsStarred) with
        {
            AckedAt = incoming.AckedAt,
            AckedOffsetMinutes = incoming.AckedOffsetMinutes,
            Pin = incoming.Pin,
            Level = incoming.Level,
            Ruling = ruling,
        };
    }

    /// <summary>The stored entry with any ack, star or pin that only the incoming one has.</summary>
    private static StatusEntry MergeState(StatusEntry stored, StatusEntry incoming)
    {
        var ackSource = stored.IsAcked ? stored : incoming;
        return stored.WithStar(stored.IsStarred || incoming.IsStarred) with
        {
            AckedAt = ackSource.AckedAt,
            AckedOffsetMinutes = ackSource.AckedOffsetMinutes,
            Pin = stored.Pin == PinColor.None ? incoming.Pin : stored.Pin,
        };
    }

    /// <param name="position">The status's position in its request, counted from 1, for errors.</param>
    private Status Complete(StatusDraft draft, int position, Timeline timeline, DateTimeOffset now)
    {
        var status = draft.Complete(timeline.Name, now);
        if (status.Body.Length > limits.MaxStatusBytes)
        {
            throw StatusJson.TooLarge(position, limits);
        }

        return status;
    }

    private List<Status> ReadTransferred(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var now = clock.GetUtcNow();
        var transferred = new List<Status>();
        foreach (var json in statuses)
        {
            var position = transferred.Count + 1;
            var draft = StatusDraft.Read(json, position, timeline.Zone);
            var status = Complete(draft, position, timeline, now);
            var ruling = new Ruling(status.Entry.Level, Origin.Transferred).NullIfEmpty();
            var entry = status.Entry with { TimelineId = timeline.Id, Ruling = ruling };
            transferred.Add(status with { Entry = entry });
        }

        return transferred;
    }

    private async Task UpdateKnownEntriesAsync(Timeline timeline, List<Status> incoming, bool mirror)
    {
        var incomingById = incoming
            .Select(status => status.Entry)
            .DistinctBy(entry => entry.Id)
            .ToDictionary(entry => entry.Id);
        Func<StatusEntry, StatusEntry, StatusEntry> combine = mirror ? MirrorState : MergeState;
        await store.UpdateAsync(
            () => store.FindAll(timeline.Id, incomingById.Keys),
            stored => combine(stored, incomingById[stored.Id])
        );
    }

    private async Task ReplaceKnownBodiesAsync(Timeline timeline, List<Status> incoming)
    {
        // An edit cannot change an entry's date, so a body with another date would contradict its entry.
        bool HasStoredDate(Status status) =>
            store.Find(timeline.Id, status.Entry.Id)?.CreatedAt == status.Entry.CreatedAt;

        await store.EditAsync(timeline.Id, incoming.FindAll(HasStoredDate));
    }

    /// <summary>Gives the draft the date of the stored status that it edits, as an edit does not move one.</summary>
    private StatusDraft WithStoredDate(StatusDraft draft, Timeline timeline)
    {
        var stored = draft.Id is null ? null : store.Find(timeline.Id, draft.Id);
        if (stored is null || draft.CreatedAt?.ToUnixTimeSeconds() == stored.CreatedAt)
        {
            return draft;
        }

        return draft with
        {
            CreatedAt = DateTimeOffset.FromUnixTimeSeconds(stored.CreatedAt),
        };
    }

    private void CheckLevelLimit(List<Status> statuses)
    {
        var levelsByTimeline = statuses.GroupBy(status => status.Entry.TimelineId, status => status.Entry.Level);
        foreach (var arrivingLevels in levelsByTimeline)
        {
            var existingLevels = store.Levels(timelineId: arrivingLevels.Key);

            // A timeline that is already over the limit still takes statuses at the levels that it has.
            var allowed = Math.Max(limits.LevelsPerTimeline, existingLevels.Count);
            if (existingLevels.Union(arrivingLevels).Count() > allowed)
            {
                throw Limits.Passed(
                    $"The timeline would have more than {limits.LevelsPerTimeline} different levels",
                    nameof(Limits.LevelsPerTimeline),
                    Refusal.Invalid
                );
            }
        }
    }

    private async Task BoostStoriesAsync(IReadOnlyList<StatusEntry> added)
    {
        try
        {
            await stories.BoostAsync(added);
        }
        catch (RefusedException)
        {
            // The statuses are already stored, so the request must still succeed.
        }
    }

    private async Task ApplyRetentionAsync(IReadOnlyList<StatusEntry> added)
    {
        var timelineIds = added.Select(entry => entry.TimelineId).Distinct();
        foreach (var timelineId in timelineIds)
        {
            await retention.ApplyAsync(timelineId);
        }
    }
}
