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
        group.MapPost("/tune", (Tune tune, IStatusStore store) =>
            new RazorComponentResult(
                typeof(TunePanel),
                new Dictionary<string, object?>
                {
                    [nameof(TunePanel.Status)] = store.Load(Require(store, tune.Key)) ?? throw Gone(),
                    [nameof(TunePanel.Step)] = tune.Step,
                }
            )
        );
        group.MapPost("/nudge", (Tune tune, IStatusStore store, TimelineCatalog timelines, RuleBook rules) =>
            rules.ChangeAsync(TimelineOf(tune, store, timelines), set =>
                Likeness.Nudge(set, tune.When, Math.Sign(tune.Step))
            )
        );
        group.MapPost("/rerule", async (Tune tune, IStatusStore store, TimelineCatalog timelines, Reruling reruling) =>
            Replies.Count(await reruling.ApplyAsync(TimelineOf(tune, store, timelines)))
        );
    }

    private static RefusedException Gone() => new("That status is no longer there.", Refusal.NotFound);

    private static StatusEntry Require(IStatusStore store, long key) => store.Find(key) ?? throw Gone();

    private static Timeline TimelineOf(Tune tune, IStatusStore store, TimelineCatalog timelines) =>
        timelines.Find(Require(store, tune.Key).TimelineId) ?? throw Gone();

    internal sealed record Tune(long Key, int Step = 0, string When = "");
}
