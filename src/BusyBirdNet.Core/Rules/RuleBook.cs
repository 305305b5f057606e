using System.Collections.Concurrent;
using System.Globalization;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>Finds a filter by its name.</summary>
/// <param name="inFile">Only the configuration file may name a script.</param>
public delegate IStatusFilter FilterFinder(string name, bool inFile);

/// <summary>
/// The rules in force. A null timeline stands for the global rules, which run before a timeline's. Within each of the
/// two, the rules of the configuration file run before the stored ones.
/// </summary>
public sealed class RuleBook(IDocumentStore documents, TimelineCatalog timelines, FilterFinder findFilter)
    : ITimelineReferrer,
        IDisposable
{
    private const string DocumentKind = "rules";

    // A scope is a timeline's id, or this.
    private const int GlobalScope = 0;

    private readonly SemaphoreSlim writeLock = new(1);
    private readonly ConcurrentDictionary<SetKey, CompiledRuleSet> sets = new();
    private readonly Dictionary<int, StoredRuleSet> storedByScope = [];
    private readonly Lock storedLock = new();

    public event Action? Changed;

    /// <summary>Loads the rules. The timelines must be open.</summary>
    /// <param name="fromFile">By timeline name, with null for the global ones.</param>
    public void Open(IEnumerable<(string? Timeline, RuleSet Set)> fromFile)
    {
        foreach (var (name, set) in fromFile)
        {
            var scope = name is null ? GlobalScope : timelines.Find(name)!.Id;
            CheckNewRules(set, before: RuleSet.None);
            sets[new SetKey(scope, InFile: true)] = Compile(set, inFile: true);
        }

        foreach (var stored in documents.ReadAll<StoredRuleSet>(DocumentKind))
        {
            Install(stored, Compile(stored.Set, inFile: false));
        }

        timelines.AddReferrer(this);
        timelines.Changed += FollowRenames;
    }

    /// <summary>The rules that the configuration file gives.</summary>
    public RuleSet InFile(Timeline? timeline) => FindSource(timeline, inFile: true);

    /// <summary>The stored rules, which <see cref="ChangeAsync"/> changes.</summary>
    public RuleSet Own(Timeline? timeline) => FindSource(timeline, inFile: false);

    /// <summary>What is not working among the rules and filters that the timeline's statuses pass.</summary>
    public IEnumerable<string> Problems(Timeline timeline) =>
        SetsFor(timeline, withGlobal: true).SelectMany(ProblemsOf);

    /// <summary>Refuses what <see cref="ChangeAsync"/> would, and stores nothing.</summary>
    public void Check(RuleSet set, RuleSet before)
    {
        CheckNewRules(set, before);
        Compile(set, inFile: false);
    }

    public Task ChangeAsync(Timeline? timeline, Func<RuleSet, RuleSet> change) =>
        writeLock.InTurnAsync(() => SaveAsync(timeline, change(Own(timeline))));

    public void Dispose() => writeLock.Dispose();

    string? ITimelineReferrer.FindObjection(Timeline timeline)
    {
        var rulesInFile = sets.Where(set => set.Key.InFile).SelectMany(set => set.Value.Source.Rules);
        var rule = rulesInFile.FirstOrDefault(rule => rule.CopyTo == timeline.Name);
        return rule is null
            ? null
            : $"the rule '{rule.Label()}' of the configuration file copies to it; change that first";
    }

    async Task<Action?> ITimelineReferrer.ReleaseNameAsync(Timeline timeline, string? newName)
    {
        await writeLock.InTurnAsync(() => RecordTargetAsync(timeline));
        return null;
    }

    internal void RaiseChanged() => Changed?.Invoke();

    /// <summary>The sets that apply to a timeline, in the order in which they run.</summary>
    internal List<CompiledRuleSet> SetsFor(Timeline timeline, bool withGlobal)
    {
        var found = new List<CompiledRuleSet>();
        void AddIfPresent(int scope, bool inFile)
        {
            if (sets.TryGetValue(new SetKey(scope, inFile), out var set))
            {
                found.Add(set);
            }
        }

        if (withGlobal)
        {
            AddIfPresent(GlobalScope, inFile: true);
            AddIfPresent(GlobalScope, inFile: false);
        }

        AddIfPresent(timeline.Id, inFile: true);
        AddIfPresent(timeline.Id, inFile: false);
        return found;
    }

    /// <summary>
    /// Whether the rule copies to a timeline that does not exist. Such a rule is skipped whole, so that a rule that
    /// moves statuses does not just drop them.
    /// </summary>
    internal bool IsTargetMissing(Rule rule) => rule.CopyTo is not null && timelines.Find(rule.CopyTo) is null;

    private static int ScopeOf(Timeline? timeline) => timeline?.Id ?? GlobalScope;

    private RuleSet FindSource(Timeline? timeline, bool inFile) =>
        sets.GetValueOrDefault(new SetKey(ScopeOf(timeline), inFile))?.Source ?? RuleSet.None;

    private async Task SaveAsync(Timeline? timeline, RuleSet set)
    {
        CheckNewRules(set, before: Own(timeline));
        await WriteAsync(ScopeOf(timeline), Compile(set, inFile: false));
        RaiseChanged();
    }

    /// <summary>Stores the sets that copy to the timeline again, as they may lack its id or its present name.</summary>
    private async Task RecordTargetAsync(Timeline target)
    {
        foreach (var (key, set) in sets.ToArray())
        {
            if (!key.InFile && set.Source.Rules.Any(rule => rule.CopyTo == target.Name))
            {
                await WriteAsync(key.Scope, set);
            }
        }
    }

    private async Task WriteAsync(int scope, CompiledRuleSet compiled)
    {
        var stored = StoredRuleSet.Of(scope, compiled.Source, timelines);
        await documents.WriteAsync(DocumentKind, scope.ToString(CultureInfo.InvariantCulture), stored);
        Install(stored, compiled);
    }

    private void Install(StoredRuleSet stored, CompiledRuleSet compiled)
    {
        lock (storedLock)
        {
            storedByScope[stored.Scope] = stored;
            sets[new SetKey(stored.Scope, InFile: false)] = compiled;
            UpdateTargetNames(stored);
        }
    }

    private void FollowRenames()
    {
        lock (storedLock)
        {
            foreach (var stored in storedByScope.Values)
            {
                UpdateTargetNames(stored);
            }
        }
    }

    private void UpdateTargetNames(StoredRuleSet stored)
    {
        var key = new SetKey(stored.Scope, InFile: false);
        var present = stored.WithPresentNames(timelines);
        if (!present.Rules.SequenceEqual(sets[key].Source.Rules))
        {
            sets[key] = Compile(present, inFile: false);
        }
    }

    private IEnumerable<string> ProblemsOf(CompiledRuleSet set)
    {
        foreach (var filter in set.Filters)
        {
            if (filter.Problem is not null)
            {
                yield return $"The filter {filter.Name} failed, so statuses passed unchanged: {filter.Problem}";
            }
        }

        foreach (var rule in set.Source.Rules)
        {
            if (IsTargetMissing(rule))
            {
                var target = Excerpt.Quote(rule.CopyTo!);
                yield return $"The rule '{rule.Label()}' is skipped, as there is no timeline named {target}.";
            }
        }
    }

    private CompiledRuleSet Compile(RuleSet set, bool inFile) =>
        CompiledRuleSet.Compile(set, name => findFilter(name, inFile));

    private void CheckNewRules(RuleSet set, RuleSet before)
    {
        var newRules = set.Rules.Except(before.Rules);
        foreach (var rule in newRules)
        {
            if (rule.Check().FirstOrDefault() is { } fault)
            {
                throw fault.ToRefusal();
            }

            if (IsTargetMissing(rule))
            {
                var target = Excerpt.Quote(rule.CopyTo!);
                throw new RefusedException(
                    $"The rule '{rule.Label()}' has CopyTo {target}, and there is no such timeline; make it first."
                );
            }
        }
    }

    private readonly record struct SetKey(int Scope, bool InFile);
}
