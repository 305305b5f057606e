using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>The stored rules of one scope, as a document.</summary>
/// <param name="Targets">
/// The id of each timeline that a rule copies to, by the name that the rule gives. With these, a rename is one write.
/// </param>
internal sealed record StoredRuleSet(int Scope, RuleSet Set, Dictionary<string, int>? Targets = null)
{
    public static StoredRuleSet Of(int scope, RuleSet set, TimelineCatalog timelines)
    {
        var names = set.Rules.Select(rule => rule.CopyTo).OfType<string>().Distinct();
        var targets = names.Select(timelines.Find).OfType<Timeline>();
        return new StoredRuleSet(scope, set, targets.ToDictionary(target => target.Name, target => target.Id));
    }

    /// <summary>The rules, with each target under the name that it has now.</summary>
    public RuleSet WithPresentNames(TimelineCatalog timelines) =>
        Set with
        {
            Rules = [.. Set.Rules.Select(rule => WithPresentName(rule, timelines))],
        };

    private Rule WithPresentName(Rule rule, TimelineCatalog timelines)
    {
        if (rule.CopyTo is null || Targets is null || !Targets.TryGetValue(rule.CopyTo, out var id))
        {
            return rule;
        }

        return rule with
        {
            CopyTo = timelines.Find(id)?.Name ?? rule.CopyTo,
        };
    }
}
