using BusyBirdNet.Dashboard.Controls;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>
/// Tells <c>sidebar-counts.js</c> which counts have changed. It renders nothing: the sidebar is plain HTML, so that it
/// works before the circuit is up, and keeps its focus and its place when the circuit comes.
/// </summary>
public sealed class SidebarUpdates : LiveComponent
{
    private Dictionary<string, SidebarState> sentStates = [];

    // Null until the script has been told everything.
    private int? sentShape;

    /// <summary>The current page's address, relative to the base.</summary>
    [Parameter]
    public string Here { get; set; } = "";

    protected override TimeSpan MinRenderInterval => TimeSpan.FromMilliseconds(500);

    [Inject]
    private SourceTree Tree { get; set; } = null!;

    [Inject]
    private SavedViewCounts ViewCounts { get; set; } = null!;

    [Inject]
    private IJSRuntime Script { get; set; } = null!;

    protected override void OnInitialized()
    {
        base.OnInitialized();
        if (RendererInfo.IsInteractive)
        {
            ViewCounts.Changed += OnChange;
        }
    }

    protected override void OnDispose() => ViewCounts.Changed -= OnChange;

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        var nodes = Tree.ReadTimelines(new SidebarLocation(Here, Timelines).Timeline);
        var shape = SidebarShape.Of(ViewCounts.Views, nodes);
        var states = ReadStates(nodes);
        var isComplete = sentShape is null;
        var changed = states.Where(state => isComplete ? !state.IsBlank : IsUnsent(state)).ToList();
        if (changed.Count == 0 && shape == sentShape)
        {
            return;
        }

        sentShape = shape;
        sentStates = states.ToDictionary(state => state.Key);
        try
        {
            await Script.InvokeVoidAsync("busybirdSidebar.update", changed, isComplete, shape);
        }
        catch (Exception exception) when (exception is JSDisconnectedException or OperationCanceledException)
        {
            // The script may have missed these changes, so it gets everything once the connection is back.
            sentShape = null;
            OnChange();
        }
    }

    private bool IsUnsent(SidebarState state) => sentStates.GetValueOrDefault(state.Key) != state;

    private List<SidebarState> ReadStates(List<TimelineNode> nodes) =>
        [
            SidebarState.OfAll(nodes),
            SidebarState.OfFailing(Tree.CountFailing()),
            .. ViewCounts.Views.Select(view => SidebarState.Of(view, ViewCounts.Unread(view))),
            .. nodes.Select(SidebarState.Of),
            .. nodes.SelectMany(Tree.CountSources).Select(SidebarState.Of),
        ];
}
