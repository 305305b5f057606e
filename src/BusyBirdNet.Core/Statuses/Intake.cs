using System.Text.Json;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>The one way in: every status is checked, completed and stored here.</summary>
public sealed class Intake(IStatusStore store, Retention retention, TimeProvider clock, Limits? limits = null)
{
    private readonly Limits limits = limits ?? new();

    /// <summary>The status as it would be stored.</summary>
    public Status Preview(Timeline timeline, JsonElement json) => StatusDraft.Read(json, 1, timeline.Zone).Complete(timeline.Name, clock.GetUtcNow());

    /// <summary>Stores all of the statuses or, if one is bad, none. Gives the number that were new.</summary>
    /// <param name="fromSource">A source cannot bring back a deleted status, while a person or script can.</param>
    public async Task<int> AddAsync(Timeline timeline, IEnumerable<JsonElement> statuses, bool fromSource = false)
    {
        var completed = Complete(timeline, statuses, draft => draft);
        var levels = store.Levels(timeline.Id);
        if (levels.Union(completed.Select(status => status.Entry.Level)).Count() > Math.Max(limits.LevelsPerTimeline, levels.Count))
        {
            throw Limits.Passed($"The timeline would have more than {limits.LevelsPerTimeline} different levels", nameof(Limits.LevelsPerTimeline), Refusal.Invalid);
        }

        var added = await store.AddAsync(timeline.Id, completed, reviveDeleted: !fromSource);
        Meters.Offered.Add(completed.Count);
        Meters.Added.Add(added);
        await retention.ApplyAsync(timeline.Id);
        return added;
    }

    /// <summary>Takes later versions of stored statuses, which stay where and as read as they were. Gives the number that differed.</summary>
    public Task<int> EditAsync(Timeline timeline, IEnumerable<JsonElement> statuses) => store.EditAsync(timeline.Id, Complete(timeline, statuses, draft =>
        draft.Id is not null && store.Find(timeline.Id, draft.Id) is { } stored && draft.CreatedAt?.ToUnixTimeSeconds() != stored.CreatedAt
            ? draft with { CreatedAt = DateTimeOffset.FromUnixTimeSeconds(stored.CreatedAt) }
            : draft));

    private List<Status> Complete(Timeline timeline, IEnumerable<JsonElement> statuses, Func<StatusDraft, StatusDraft> adjust)
    {
        var now = clock.GetUtcNow();
        var completed = new List<Status>();
        foreach (var json in statuses)
        {
            var status = adjust(StatusDraft.Read(json, completed.Count + 1, timeline.Zone)).Complete(timeline.Name, now);
            completed.Add(status.Body.Length <= limits.StatusMiB << 20 ? status : throw StatusJson.TooLarge(completed.Count + 1, limits));
        }

        return completed;
    }
}
