using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>
/// Changes the level that a source's unacked statuses arrived with, and runs the rules again from there. Only levels
/// change: no rule acks, stars, drops or copies anything here.
/// </summary>
public sealed class Releveling(IStatusStore store, RuleBook rules, TimelineCatalog timelines, TimeProvider clock)
{
    private const int BatchSize = 1_000;

    /// <summary>Returns the number of statuses that changed. A rule's copies keep their level.</summary>
    /// <param name="source">The source's <see cref="SourceHash"/>.</param>
    /// <param name="changeGiven">Gives the new <see cref="Ruling.Given"/> for the old one.</param>
    public async Task<int> ApplyAsync(Timeline timeline, long source, Func<int, int> changeGiven)
    {
        var query = new StatusQuery(timeline.Id) { AckState = AckState.Unacked, Source = source };
        var originals = store.List(query, int.MaxValue).Where(entry => entry.Ruling?.Origin != Origin.Copied);
        var changed = 0;
        foreach (var batch in originals.Chunk(BatchSize))
        {
            changed += await Task.Run(() => ApplyToBatchAsync(timeline, batch, changeGiven));
        }

        return changed;
    }

    // The rest of the entry may have changed since the rules ran, as by a star.
    private static StatusEntry WithLevelOf(StatusEntry current, StatusEntry ruled)
    {
        if (current.IsAcked)
        {
            return current;
        }

        var relevelled = current with { Level = ruled.Level, Ruling = ruled.Ruling };
        return relevelled.WithLearned(current.Ruling?.Learned);
    }

    private async Task<int> ApplyToBatchAsync(Timeline timeline, StatusEntry[] entries, Func<int, int> changeGiven)
    {
        var now = clock.GetUtcNow();
        var toRun = new StatusRouter(rules, timelines, store, now).RulesFor(timeline, Origin.Source);
        var ruled = new Dictionary<long, StatusEntry>();
        foreach (var entry in entries)
        {
            var before = entry.Ruling ?? new Ruling(0, Origin.Source);
            var ruling = before with { Given = changeGiven(before.Given), Origin = Origin.Source };
            var facts = StatusFacts.Of(entry with { Ruling = ruling }, store, timeline.Zone, now);
            ruled[entry.Sequence] = RuleOutcome.Evaluate(facts, toRun).Entry;
        }

        var updated = await store.UpdateAsync(() => entries, entry => WithLevelOf(entry, ruled[entry.Sequence]));
        return updated.Count;
    }
}
