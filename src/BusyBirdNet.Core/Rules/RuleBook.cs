using System.Collections.Concurrent;
using System.Globalization;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>Finds a filter by its name.</summary>
/// <param name="inFile">Only the configuration file may name a script.</param>
public delegate IStatusFilter FilterFinder(string name, bool inFile);

/// <summary>The rules in force. A null timeline stands for the global ones, which run first; the file's run before stored ones.</summary>
public sealed class RuleBook(IDocumentStore documents, TimelineCatalog timelines, FilterFinder findFilter) : IDisposable
{
    private const string Kind = "rules";

    private readonly SemaphoreSlim writing = new(1);
    private readonly ConcurrentDictionary<(int Scope, bool InFile), Stage> stages = new();

    public event Action? Changed;

    /// <summary>The timelines must be open.</summary>
    /// <param name="fromFile">By timeline name, with null for the global ones.</param>
    public void Open(IEnumerable<(string? Timeline, RuleSet Set)> fromFile)
    {
        foreach (var (name, set) in fromFile)
        {
            stages[(name is null ? 0 : timelines.Find(name)!.Id, true)] = Compile(
                CheckTargets(set, RuleSet.None),
                inFile: true
            );
        }

        foreach (var stored in documents.ReadAll<Stored>(Kind))
        {
            stages[(stored.Scope, false)] = Compile(stored.Set, inFile: false);
        }
    }

    public RuleSet InFile(Timeline? timeline) =>
        stages.GetValueOrDefault((timeline?.Id ?? 0, true))?.Source ?? RuleSet.None;

    public RuleSet Own(Timeline? timeline) =>
        stages.GetValueOrDefault((timeline?.Id ?? 0, false))?.Source ?? RuleSet.None;

    /// <summary>What is not working among the rules and filters that the timeline's statuses pass.</summary>
    public IEnumerable<string> Problems(Timeline timeline) =>
        Stages(timeline, withGlobal: true)
            .SelectMany(stage =>
                stage
                    .Filters.Where(filter => filter.Problem is not null)
                    .Select(filter =>
                        $"The filter {filter.Name} failed, so statuses passed unchanged: {filter.Problem}"
                    )
                    .Concat(
                        stage
                            .Source.Rules.Where(IsAstray)
                            .Select(rule =>
                                $"The rule '{rule.Label()}' is skipped, as there is no timeline named {Excerpt.Quote(rule.CopyTo!)}."
                            )
                    )
            );

    /// <summary>Refuses what <see cref="ChangeAsync"/> would, and stores nothing.</summary>
    public void Check(RuleSet set, RuleSet before) => Compile(CheckTargets(set, before), inFile: false);

    public Task ChangeAsync(Timeline? timeline, Func<RuleSet, RuleSet> change) =>
        writing.InTurnAsync(async () =>
        {
            var scope = timeline?.Id ?? 0;
            var stage = Compile(CheckTargets(change(Own(timeline)), Own(timeline)), inFile: false);
            await documents.WriteAsync(
                Kind,
                scope.ToString(CultureInfo.InvariantCulture),
                new Stored(scope, stage.Source)
            );
            stages[(scope, false)] = stage;
            Announce();
        });

    public void Dispose() => writing.Dispose();

    internal void Announce() => Changed?.Invoke();

    internal List<Stage> Stages(Timeline timeline, bool withGlobal) =>
        [
            .. (((int, bool)[])[(0, true), (0, false), (timeline.Id, true), (timeline.Id, false)])
                .Skip(withGlobal ? 0 : 2)
                .Select(key => stages.GetValueOrDefault(key))
                .OfType<Stage>(),
        ];

    /// <summary>A rule whose target is gone is skipped whole, so that one that moves statuses does not just drop them.</summary>
    internal bool IsAstray(Rule rule) => rule.CopyTo is not null && timelines.Find(rule.CopyTo) is null;

    private Stage Compile(RuleSet set, bool inFile) => Stage.Of(set, name => findFilter(name, inFile));

    private RuleSet CheckTargets(RuleSet set, RuleSet before)
    {
        foreach (var rule in set.Rules.Except(before.Rules))
        {
            if (rule.Check().FirstOrDefault() is { } fault)
            {
                throw fault.ToRefusal();
            }

            if (IsAstray(rule))
            {
                throw new RefusedException(
                    $"The rule '{rule.Label()}' has CopyTo {Excerpt.Quote(rule.CopyTo!)}, and there is no such timeline; make it first."
                );
            }
        }

        return set;
    }

    private sealed record Stored(int Scope, RuleSet Set);
}
