using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>
/// Runs the current rules over statuses that are already stored and unacked. A status that a rule would have dropped is
/// acked, not deleted.
/// </summary>
public sealed class Reruling(
    IStatusStore store,
    RuleBook rules,
    TimelineCatalog timelines,
    Retention retention,
    TimeProvider clock
)
{
    private const int BatchSize = 1_000;

    /// <summary>Returns the number of statuses that changed or were copied.</summary>
    /// <param name="timeline">Null for all of them.</param>
    public async Task<int> ApplyAsync(Timeline? timeline)
    {
        var selected = timeline is null ? timelines.All : [timeline];
        var changed = 0;
        foreach (var current in selected)
        {
            var unacked = store.List(new StatusQuery(current.Id) { AckState = AckState.Unacked }, int.MaxValue);
            foreach (var batch in unacked.Chunk(BatchSize))
            {
                changed += await Task.Run(() => ApplyToBatchAsync(current, batch));
            }
        }

        return changed;
    }

    /// <summary>An entry that anything but learning has changed since the rules ran is left alone.</summary>
    private static StatusEntry Update(StatusEntry current, Dictionary<StatusEntry, StatusEntry> updates)
    {
        var ruled = updates.GetValueOrDefault(current.WithLearned(null));
        return ruled?.WithLearned(current.Ruling?.Learned) ?? current;
    }

    private async Task<int> ApplyToBatchAsync(Timeline timeline, StatusEntry[] entries)
    {
        var now = clock.GetUtcNow();
        var router = new StatusRouter(rules, timelines, store, now);
        var allRules = router.RulesFor(timeline, Origin.Posted);
        var rulesForCopies = router.RulesFor(timeline, Origin.Copied);
        var updates = new Dictionary<StatusEntry, StatusEntry>();
        foreach (var entry in entries)
        {
            var isCopy = entry.Ruling?.Origin == Origin.Copied;
            var outcome = Evaluate(entry, isCopy ? rulesForCopies : allRules, timeline, now);
            var isDropped = outcome.Dropped && !outcome.CopyTo.Contains(timeline.Name);
            updates[entry.WithLearned(null)] = isDropped ? outcome.Entry.WithBulkAck(now) : outcome.Entry;

            if (outcome.CopyTo.Count > 0 && store.Load(entry) is { } status)
            {
                router.Copy(timeline, status, outcome);
            }
        }

        // Copies are stored first: once its original is acked, a move could not be tried again.
        var copied = await store.AddAsync(router.ToStore, reviveDeleted: false);
        retention.SpareRecentAcks([timeline.Id]);
        var updated = await store.UpdateAsync(() => entries, entry => Update(entry, updates));
        return copied.Count + updated.Count;
    }

    private RuleOutcome Evaluate(StatusEntry entry, List<CompiledRule> toRun, Timeline timeline, DateTimeOffset now)
    {
        var outcome = RuleOutcome.Evaluate(StatusFacts.Of(entry, store, timeline.Zone, now), toRun);
        if (outcome.Entry.IsStarred == entry.IsStarred)
        {
            return outcome;
        }

        // An earlier rule may test for the star that a later one gives. The next run would see it, so this one does.
        return RuleOutcome.Evaluate(StatusFacts.Of(entry.WithStar(true), store, timeline.Zone, now), toRun);
    }
}
