using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Managing;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>The bar that acts on the selected sources. An action goes on if the reader leaves the page.</summary>
public partial class BulkActions
{
    // A refresh mostly waits for a site, while every other action waits for the one writer.
    private const int RefreshesAtOnce = 16;

    private Outcome outcome = new();
    private BulkRun? run;
    private Question question;
    private string targetName = "";
    private string levelText = "";
    private bool includesItems;

    /// <summary>An action that needs an answer before it runs.</summary>
    private enum Question
    {
        None,
        Move,
        Level,
        Remove,
    }

    [Parameter, EditorRequired]
    public IReadOnlyList<SourceSummary> Selected { get; set; } = [];

    /// <summary>How many sources match the table's filter, on all of its pages.</summary>
    [Parameter]
    public int MatchingCount { get; set; }

    /// <summary>Selects all that match, or none.</summary>
    [Parameter]
    public EventCallback<bool> OnSelectAll { get; set; }

    [Parameter]
    public EventCallback OnChanged { get; set; }

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SourceCatalog Sources { get; set; } = null!;

    [Inject]
    private SourceManager Manager { get; set; } = null!;

    [Inject]
    private SourcePoller Poller { get; set; } = null!;

    private string StoredItems => SourceWording.Items(Selected.Sum(row => row.Totals.Stored));

    private string UnreadItems => SourceWording.UnreadItems(Selected.Sum(row => row.Totals.Unacked));

    protected override void OnParametersSet()
    {
        if (Selected.Count == 0)
        {
            question = Question.None;
        }
    }

    /// <param name="done">What was done to the sources, such as "Moved".</param>
    /// <param name="doneToItems">What happened to the items that the action counted, such as "arrived".</param>
    private static string Describe(BulkRun finished, string done, string doneToItems)
    {
        var sources = Wording.Sources(finished.Total);
        if (finished.Succeeded < finished.Total)
        {
            sources = $"{Wording.Number(finished.Succeeded)} of {sources}";
        }

        var items = finished.Items > 0 ? $" {SourceWording.Items(finished.Items)} {doneToItems}." : "";
        return $"{done} {sources}.{items}";
    }

    private void Ask(Question asked)
    {
        ForgetLastRun();
        question = asked;

        // Deleting items cannot be undone, so it has to be asked for.
        includesItems = asked != Question.Remove;
        if (Selected is [var first, ..])
        {
            levelText = Wording.Level(first.Source.Settings.Level);
            var otherTimeline = Timelines.All.FirstOrDefault(timeline => timeline.Id != first.Source.TimelineId);
            targetName = (otherTimeline ?? Timelines.Find(first.Source.TimelineId))?.Name ?? "";
        }
    }

    private void ForgetLastRun()
    {
        outcome = new Outcome();
        run = null;
    }

    private Task ClearAsync()
    {
        ForgetLastRun();
        return OnSelectAll.InvokeAsync(false);
    }

    private Task AnswerAsync() =>
        question switch
        {
            Question.Move => outcome.RunAsync(MoveAsync),
            Question.Level => outcome.RunAsync(SetLevelAsync),
            Question.Remove => outcome.RunAsync(RemoveAsync),
            _ => Task.CompletedTask,
        };

    private async Task<string> MoveAsync()
    {
        var target = Timelines.Find(targetName) ?? throw new RefusedException("That timeline no longer exists.");
        var effects = new StatusEffects(Move: includesItems);
        var finished = await RunOnSelectedAsync(async source =>
        {
            var affected = await Manager.ChangeAsync(source.Id, SettingsJson.Empty, target, effects);
            return affected.Moved;
        });
        return Describe(finished, "Moved", "went along");
    }

    private async Task<string> SetLevelAsync()
    {
        if (!int.TryParse(levelText, CultureInfo.InvariantCulture, out var level))
        {
            throw new RefusedException("The level must be a whole number, such as 1 or -1.");
        }

        var changes = JsonSerializer.SerializeToElement(new { Level = level });
        var effects = new StatusEffects(Relevel: includesItems);
        var finished = await RunOnSelectedAsync(async source =>
        {
            var affected = await Manager.ChangeAsync(source.Id, changes, moveTo: null, effects);
            return affected.Releveled;
        });
        return Describe(finished, "Set the level of", "changed");
    }

    private async Task<string> RemoveAsync()
    {
        var deletesItems = includesItems;
        var finished = await RunOnSelectedAsync(source => Manager.RemoveAsync(source.Id, deletesItems));
        return Describe(finished, "Removed", "deleted");
    }

    private Task SetPausedAsync(bool paused) =>
        outcome.RunAsync(async () =>
        {
            var changes = JsonSerializer.SerializeToElement(new { Paused = paused });
            var finished = await RunOnSelectedAsync(async source =>
            {
                await Sources.ChangeAsync(source.Id, changes);
                return 0;
            });
            return Describe(finished, paused ? "Paused" : "Resumed", doneToItems: "");
        });

    private Task RefreshAsync() =>
        outcome.RunAsync(async () =>
        {
            Task<int> RefreshOneAsync(Source source) => Poller.RefreshAsync(source.Id, CancellationToken.None);

            var finished = await RunOnSelectedAsync(RefreshOneAsync, RefreshesAtOnce);
            return Describe(finished, "Refreshed", "arrived");
        });

    // The table renders this bar again as the sources change, which is what moves the progress on.
    private async Task<BulkRun> RunOnSelectedAsync(Func<Source, Task<int>> action, int sourcesAtOnce = 1)
    {
        var started = new BulkRun([.. Selected.Select(row => row.Source)]);
        run = started;
        question = Question.None;
        await started.RunAsync(action, sourcesAtOnce);
        await OnChanged.InvokeAsync();
        return started;
    }
}
