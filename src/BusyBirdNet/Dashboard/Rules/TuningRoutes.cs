using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Dashboard.Rules;

/// <summary>"More like this" and "less like this", for the reader's script.</summary>
internal static class TuningRoutes
{
    public static void MapTuning(this IEndpointRouteBuilder group)
    {
        group.MapPost("/tune", RenderPanel);
        group.MapPost("/nudge", NudgeAsync);
        group.MapPost("/rerule", ApplyRulesAsync);
    }

    private static RazorComponentResult RenderPanel(TuneRequest request, IStatusStore store)
    {
        var entry = RequireEntry(store, request.Key);
        var status = store.Load(entry) ?? throw StatusIsGone();
        var parameters = new Dictionary<string, object?>
        {
            [nameof(TunePanel.Status)] = status,
            [nameof(TunePanel.Step)] = request.Step,
        };
        return new RazorComponentResult(typeof(TunePanel), parameters);
    }

    /// <summary>Saves a rule that raises or lowers the query's matches by one level.</summary>
    private static Task NudgeAsync(TuneRequest request, IStatusStore store, TimelineCatalog timelines, RuleBook rules)
    {
        var timeline = RequireTimeline(store, timelines, request.Key);
        return rules.ChangeAsync(timeline, set => AddLevelStep(set, request.When, Math.Sign(request.Step)));
    }

    private static async Task<IResult> ApplyRulesAsync(
        TuneRequest request,
        IStatusStore store,
        TimelineCatalog timelines,
        Reruling reruling
    )
    {
        var timeline = RequireTimeline(store, timelines, request.Key);
        var changed = await reruling.ApplyAsync(timeline);
        return Replies.Count(changed);
    }

    /// <summary>
    /// The rules with one more step for this query. A second step adds to the same rule, and the opposite step takes
    /// the first back.
    /// </summary>
    private static RuleSet AddLevelStep(RuleSet set, string query, int step)
    {
        var rules = set.Rules.ToList();
        var total = step;
        var existing = rules.FindLastIndex(rule => OnlyAddsLevel(rule, query));
        if (existing >= 0)
        {
            total += rules[existing].AddLevel.GetValueOrDefault();
            rules.RemoveAt(existing);
        }

        if (total != 0)
        {
            rules.Add(new Rule { When = query, AddLevel = total });
        }

        return set with
        {
            Rules = rules,
        };
    }

    private static bool OnlyAddsLevel(Rule rule, string query) =>
        rule.AddLevel is not null && rule == new Rule { When = query, AddLevel = rule.AddLevel };

    private static StatusEntry RequireEntry(IStatusStore store, long key) => store.Find(key) ?? throw StatusIsGone();

    private static Timeline RequireTimeline(IStatusStore store, TimelineCatalog timelines, long key)
    {
        var entry = RequireEntry(store, key);
        return timelines.Find(entry.TimelineId) ?? throw StatusIsGone();
    }

    private static RefusedException StatusIsGone() => new("That status is no longer there.", Refusal.NotFound);

    /// <param name="Key">The sequence number of the card's status.</param>
    /// <param name="When">The query of the chosen <see cref="RuleSuggestion"/>.</param>
    internal sealed record TuneRequest(long Key, int Step = 0, string When = "");
}
