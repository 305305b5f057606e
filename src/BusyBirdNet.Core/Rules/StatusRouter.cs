using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>Takes one batch of statuses through filters and rules, and gathers what each timeline is to get.</summary>
internal sealed class StatusRouter(RuleBook ruleBook, TimelineCatalog timelines, IStatusStore store, DateTimeOffset now)
{
    /// <summary>The statuses that were not dropped, and their copies for other timelines.</summary>
    public List<Status> ToStore { get; } = [];

    /// <summary>
    /// Runs the timeline's filters. A filter that fails, or returns an invalid status, is skipped and keeps the reason
    /// as its <see cref="IStatusFilter.Problem"/>.
    /// </summary>
    public IEnumerable<JsonElement> Filter(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var filters = ruleBook.SetsFor(timeline, withGlobal: true).SelectMany(set => set.Filters).ToList();
        if (filters.Count == 0)
        {
            return statuses;
        }

        IReadOnlyList<JsonElement> remaining = [.. statuses.Select(json => json.Clone())];
        Validate(remaining, timeline);
        foreach (var filter in filters)
        {
            if (remaining.Count == 0)
            {
                break;
            }

            remaining = ApplyFilter(filter, remaining, timeline);
        }

        return remaining;
    }

    /// <summary>The rules to run, in order. A copy has already passed the global ones.</summary>
    public List<CompiledRule> RulesFor(Timeline timeline, Origin origin)
    {
        var sets = ruleBook.SetsFor(timeline, withGlobal: origin != Origin.Copied);
        return [.. sets.SelectMany(set => set.Rules).Where(compiled => !ruleBook.IsTargetMissing(compiled.Rule))];
    }

    /// <summary>Runs the rules on a status, and adds it and its copies to <see cref="ToStore"/> as they say.</summary>
    /// <param name="readJson">Returns the status's JSON.</param>
    /// <param name="visited">For a copy, the ids of the timelines that the status has already reached.</param>
    public void Route(
        Timeline timeline,
        List<CompiledRule> rules,
        Status status,
        Origin origin,
        Func<JsonElement> readJson,
        HashSet<int>? visited = null
    )
    {
        var ruling = new Ruling(status.Entry.Level, origin).NullIfEmpty();
        var entry = status.Entry with { TimelineId = timeline.Id, Ruling = ruling };
        var outcome =
            rules.Count == 0
                ? new RuleOutcome(entry, Dropped: false, CopyTo: [])
                : RuleOutcome.Evaluate(new StatusFacts(entry, timeline.Zone, now, readJson), rules);

        // A status that is moved back to where it came from stays here, or it would be dropped on both sides.
        var movesBack = CopiesOnlyToVisited(outcome, visited);
        var movesHere = outcome.CopyTo.Contains(timeline.Name);

        // So does one whose target has been renamed or deleted since the rules were read.
        var hasLostTarget = outcome.Dropped && outcome.CopyTo.Any(name => timelines.Find(name) is null);
        if (!outcome.Dropped || movesBack || movesHere || hasLostTarget)
        {
            ToStore.Add(status with { Entry = outcome.Entry });
        }

        // The store ignores a known id, so such a status is not copied again either.
        if (outcome.CopyTo.Count > 0 && store.Find(timeline.Id, entry.Id) is null)
        {
            Copy(timeline, status, outcome, visited);
        }
    }

    /// <summary>
    /// Routes a copy into each timeline that the outcome names. The copy arrives now, keeps the level reached so far,
    /// and reaches no timeline twice.
    /// </summary>
    public void Copy(Timeline from, Status status, RuleOutcome outcome, HashSet<int>? visited = null)
    {
        var entry = status.Entry with { Level = outcome.Entry.BaseLevel, ArrivedAt = now.ToUnixTimeSeconds() };
        var copy = status with { Entry = entry };
        visited ??= [];
        visited.Add(from.Id);
        foreach (var name in outcome.CopyTo)
        {
            var target = timelines.Find(name);
            if (target is not null && visited.Add(target.Id))
            {
                Route(target, RulesFor(target, Origin.Copied), copy, Origin.Copied, copy.ToElement, visited);
            }
        }
    }

    /// <exception cref="RefusedException">One of the statuses is invalid.</exception>
    private static void Validate(IReadOnlyList<JsonElement> statuses, Timeline timeline)
    {
        for (var i = 0; i < statuses.Count; i++)
        {
            StatusDraft.Read(statuses[i], position: i + 1, timeline.Zone);
        }
    }

    private IReadOnlyList<JsonElement> ApplyFilter(
        IStatusFilter filter,
        IReadOnlyList<JsonElement> statuses,
        Timeline timeline
    )
    {
        var previousProblem = filter.Problem;
        IReadOnlyList<JsonElement> filtered;
        try
        {
            filtered = filter.Apply(statuses);
            Validate(filtered, timeline);
            filter.Problem = null;
        }
        catch (RefusedException failure)
        {
            filtered = statuses;
            filter.Problem = failure.Message;
        }

        if (filter.Problem != previousProblem)
        {
            ruleBook.RaiseChanged();
        }

        return filtered;
    }

    private bool CopiesOnlyToVisited(RuleOutcome outcome, HashSet<int>? visited)
    {
        if (outcome.CopyTo.Count == 0 || visited is null)
        {
            return false;
        }

        return outcome.CopyTo.All(name => timelines.Find(name) is { } target && visited.Contains(target.Id));
    }
}
