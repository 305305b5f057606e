using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Timelines;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Dashboard.Shell;

public partial class SidebarRows
{
    private SidebarLocation location = null!;
    private List<TimelineNode> nodes = [];
    private SavedView? currentView;

    /// <summary>The current page's address, relative to the base.</summary>
    [Parameter]
    public string Here { get; set; } = "";

    /// <summary>The ids of the timelines that list their sources.</summary>
    [Parameter]
    public IReadOnlyList<int> OpenIds { get; set; } = [];

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SavedViews Views { get; set; } = null!;

    [Inject]
    private SavedViewCounts ViewCounts { get; set; } = null!;

    [Inject]
    private SourceTree Tree { get; set; } = null!;

    protected override void OnParametersSet()
    {
        location = new SidebarLocation(Here, Timelines);
        nodes = Tree.ReadTimelines(location.Timeline);
        currentView = location.IsAt("search") ? FindSearchedView() : null;
    }

    private SavedView? FindSearchedView()
    {
        var timeline = Timelines.Find(location.Parameter("in") ?? "");
        return Views.Find(location.Parameter("q") ?? "", timeline?.Id);
    }

    /// <summary>Whether the page is the timeline's, or that of one of its sources.</summary>
    private bool Holds(TimelineNode node) => node.Timeline.Id == location.Timeline?.Id;

    private bool IsCurrent(TimelineNode node) =>
        Holds(node) && !node.Sources.Any(source => source.Id == location.SourceId);

    private string SearchPath(string? query, int? timelineId)
    {
        var timeline = timelineId is null ? null : Timelines.Find(timelineId.Value);
        var parameters = new Dictionary<string, string?> { ["q"] = query, ["in"] = timeline?.Name };
        return QueryHelpers.AddQueryString("search", parameters);
    }
}
