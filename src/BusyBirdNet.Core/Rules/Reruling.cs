using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>Runs the rules as they are now over statuses that are stored and unacked. What a rule would have dropped is acked, not deleted.</summary>
public sealed class Reruling(
    IStatusStore store,
    RuleBook rules,
    TimelineCatalog timelines,
    Retention retention,
    TimeProvider clock
)
{
    private const int BatchSize = 1_000;

    /// <summary>Gives the number of statuses that changed or were copied.</summary>
    /// <param name="timeline">Null for all of them.</param>
    public async Task<int> ApplyAsync(Timeline? timeline)
    {
        var changed = 0;
        foreach (var each in timeline is null ? timelines.All : [timeline])
        {
            foreach (
                var batch in store
                    .List(new StatusQuery(each.Id) { AckState = AckState.Unacked }, int.MaxValue)
                    .Chunk(BatchSize)
            )
            {
                changed += await Task.Run(() => ApplyAsync(each, batch));
            }
        }

        return changed;
    }

    private async Task<int> ApplyAsync(Timeline timeline, StatusEntry[] entries)
    {
        var now = clock.GetUtcNow();
        var routing = new Routing(rules, timelines, store, now);
        var (steps, ownSteps) = (routing.Steps(timeline, Origin.Posted), routing.Steps(timeline, Origin.Copied));
        var outcomes = new Dictionary<StatusEntry, StatusEntry>();
        foreach (var entry in entries)
        {
            Verdict Judge(StatusEntry from) =>
                Verdict.Of(
                    StatusFacts.Of(from, store, timeline.Zone, now),
                    entry.Ruling?.Origin == Origin.Copied ? ownSteps : steps
                );

            // An earlier rule may ask for the star that a later one gives. The next run would see it, so this one does.
            var verdict = Judge(entry);
            verdict = verdict.Entry.IsStarred == entry.IsStarred ? verdict : Judge(entry.WithStar(true));
            outcomes[entry] =
                verdict.Dropped && !verdict.CopyTo.Contains(timeline.Name) ? verdict.Entry.WithAck(now) : verdict.Entry;
            if (verdict.CopyTo.Count > 0 && store.Load(entry) is { } status)
            {
                routing.Copy(
                    timeline,
                    status with
                    {
                        Entry = entry with { Level = verdict.Entry.Level },
                    },
                    verdict.CopyTo
                );
            }
        }

        // Copies go first: once its original is acked, a move could not be tried again.
        var copied = await store.AddAsync(routing.Kept, reviveDeleted: false);
        retention.Postpone([timeline.Id]);
        return copied.Count
            + (await store.UpdateAsync(() => entries, entry => outcomes.GetValueOrDefault(entry, entry))).Count;
    }
}
