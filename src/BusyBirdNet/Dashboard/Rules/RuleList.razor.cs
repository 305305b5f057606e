using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Rules;

/// <summary>
/// Lists, edits and reorders the global rules or those of one timeline. Rules are told apart by reference, as two of
/// them can be equal.
/// </summary>
public partial class RuleList
{
    private static readonly Rule NewRule = new() { AddLevel = 1 };

    private readonly Outcome outcome = new();
    private Timeline? lastKnownTimeline;
    private Rule? editedRule;

    /// <summary>Null for the global rules.</summary>
    [Parameter]
    public int? TimelineId { get; set; }

    [Inject]
    private Reruling Reruling { get; set; } = null!;

    /// <summary>The timeline whose rules these are, or null for the global rules.</summary>
    private Timeline? Scope
    {
        get
        {
            if (TimelineId is not { } id)
            {
                return null;
            }

            // A timeline that is deleted meanwhile must not turn into null, which means "every timeline".
            lastKnownTimeline = Timelines.Find(id) ?? lastKnownTimeline ?? new Timeline(id, "", new(), false);
            return lastKnownTimeline;
        }
    }

    private string DescribeRuleCount(Timeline timeline)
    {
        var count = Rules.InFile(timeline).Rules.Count + Rules.Own(timeline).Rules.Count;
        return count == 1 ? "1 rule" : $"{count} rules";
    }

    private bool IsEditing(Rule rule) => ReferenceEquals(editedRule, rule);

    private void Edit(Rule rule) => editedRule = rule;

    private async Task CloseEditorAsync(bool apply)
    {
        editedRule = null;
        if (apply)
        {
            await ApplyAsync();
        }
    }

    private Task ApplyAsync() =>
        outcome.RunAsync(async () =>
        {
            var changed = await Reruling.ApplyAsync(Scope);
            return changed > 0 ? $"{Wording.Statuses(changed)} changed." : "No status changed.";
        });

    private Task AddAsync(Rule rule) => ChangeRulesAsync(rules => [.. rules, rule]);

    private Task RemoveAsync(Rule rule) => outcome.RunAsync(() => ReplaceAsync(rule, []));

    private Task ReplaceAsync(Rule old, Rule[] replacements) =>
        ChangeRulesAsync(rules => [.. rules.SelectMany(rule => ReferenceEquals(rule, old) ? replacements : [rule])]);

    private Task MoveAsync(Rule rule, int step) =>
        outcome.RunAsync(() => ChangeRulesAsync(rules => SwapWithNeighbor(rules, rule, step)));

    private Task ChangeRulesAsync(Func<IReadOnlyList<Rule>, IReadOnlyList<Rule>> change) =>
        Rules.ChangeAsync(Scope, set => set with { Rules = change(set.Rules) });

    /// <param name="step">-1 for the rule before, or +1 for the rule after.</param>
    private static List<Rule> SwapWithNeighbor(IReadOnlyList<Rule> rules, Rule moved, int step)
    {
        var reordered = rules.ToList();
        var from = reordered.FindIndex(rule => ReferenceEquals(rule, moved));
        var to = from + step;
        if (from >= 0 && to >= 0 && to < reordered.Count)
        {
            reordered[from] = reordered[to];
            reordered[to] = moved;
        }

        return reordered;
    }
}
