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
public sealed class RuleBook(IDocumentStore documents, TimelineCatalog timelines, FilterFinder findFilter) : IDisposable
{
    private const string DocumentKind = "rules";

    // A scope is a timeline's id, or this.
    private const int GlobalScope = 0;

    private readonly SemaphoreSlim writeLock = new(1);
    private readonly ConcurrentDictionary<SetKey, CompiledRuleSet> sets = new();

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
            sets[new SetKey(stored.Scope, InFile: false)] = Compile(stored.Set, inFile: false);
        }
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
        var compiled = Compile(set, inFile: false);

        var scope = ScopeOf(timeline);
        var key = scope.ToString(CultureInfo.InvariantCulture);
        await documents.WriteAsync(DocumentKind, key, new StoredRuleSet(scope, set));
        sets[new SetKey(scope, InFile: false)] = compiled;
        RaiseChanged();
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

    private sealed record StoredRuleSet(int Scope, RuleSet Set);
}
