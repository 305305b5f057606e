using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Core.Rules;

/// <summary>A rule with its query parsed.</summary>
internal sealed record CompiledRule(Query When, Rule Rule);

/// <summary>A <see cref="RuleSet"/> made ready to run.</summary>
/// <param name="Filters">The filters that the set gives by name.</param>
/// <param name="Rules">A dropping rule for each of the set's Filter objects, then the set's rules.</param>
internal sealed record CompiledRuleSet(
    RuleSet Source,
    IReadOnlyList<IStatusFilter> Filters,
    IReadOnlyList<CompiledRule> Rules
)
{
    public static CompiledRuleSet Compile(RuleSet set, Func<string, IStatusFilter> findFilter)
    {
        var filters = set.Filters.Where(RuleSet.IsFilterName).Select(name => findFilter(name.GetString()!));
        var droppingRules = set.Filters.Where(filter => !RuleSet.IsFilterName(filter)).Select(ToDroppingRule);
        var rules = set.Rules.Select(rule => new CompiledRule(Query.Parse(rule.When), rule));
        return new CompiledRuleSet(set, [.. filters], [.. droppingRules, .. rules]);
    }

    private static CompiledRule ToDroppingRule(JsonElement filterObject)
    {
        var filter = SettingsBinder.Bind<ListFilter>(filterObject);
        return new CompiledRule(filter.ToDropQuery(), new Rule { Drop = true });
    }
}
