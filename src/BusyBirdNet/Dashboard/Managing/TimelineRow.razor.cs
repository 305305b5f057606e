using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>One timeline in the list, with the buttons that move, rename, hide and delete it.</summary>
public partial class TimelineRow
{
    private readonly Outcome outcome = new();
    private ElementReference nameInput;

    // Null unless the timeline is being renamed.
    private string? newName;
    private bool shouldFocusName;
    private bool isDeleting;

    [Parameter, EditorRequired]
    public Timeline Timeline { get; set; } = null!;

    [Parameter]
    public int Position { get; set; }

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SourceCatalog Sources { get; set; } = null!;

    [Inject]
    private IStatusStore Store { get; set; } = null!;

    private bool IsFirst => Position == 0;

    private bool IsLast => Position == Timelines.All.Count - 1;

    private bool IsHiddenFixed => Timelines.IsFixed(Timeline, nameof(TimelineSettings.Hidden));

    private int StatusCount => Store.Count(new StatusQuery(Timeline.Id));

    private int SourceCount => Sources.All.Count(source => source.TimelineId == Timeline.Id);

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (shouldFocusName)
        {
            shouldFocusName = false;
            await nameInput.FocusAsync();
        }
    }

    private Task MoveAsync(int step) => outcome.RunAsync(() => Timelines.MoveAsync(Timeline, Position + step));

    private Task ToggleHiddenAsync()
    {
        var changes = JsonSerializer.SerializeToElement(new { Hidden = !Timeline.Settings.Hidden });
        return outcome.RunAsync(() => Timelines.PutAsync(Timeline.Name, changes));
    }

    private void StartRenaming()
    {
        newName = Timeline.Name;
        shouldFocusName = true;
    }

    private Task RenameAsync() =>
        outcome.RunAsync(async () =>
        {
            await Timelines.PutAsync(Timeline.Name, SettingsJson.Empty, newName?.Trim());
            newName = null;
        });

    private Task DeleteAsync() => outcome.RunAsync(() => Timelines.DeleteAsync(Timeline));
}
