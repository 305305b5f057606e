using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>The links to every page, saved view and timeline, with live unread counts.</summary>
public partial class Sidebar
{
    /// <summary>The current page's address, relative to the base.</summary>
    [Parameter]
    public string Here { get; set; } = "";

    private string CurrentPath => Here.Split('?')[0].TrimEnd('/');

    private int? CurrentTimelineId
    {
        get
        {
            if (CurrentPath.Split('/') is not ["timelines", var name, ..])
            {
                return null;
            }

            return TimelinePaths.FindByPathSegment(name, Timelines.Find)?.Id;
        }
    }

    /// <summary>The saved views, less those whose timeline has been deleted.</summary>
    private IEnumerable<SavedView> UsableViews =>
        Views.All.Where(view => view.TimelineId is null || Timelines.Find(view.TimelineId.Value) is not null);

    private bool IsAtUnsavedSearch => IsAt("search") && !Views.All.Any(IsAtView);

    private bool IsAt(string path)
    {
        var current = CurrentPath == "index.html" ? "" : CurrentPath;
        return path == current;
    }

    private bool IsAtView(SavedView view)
    {
        if (Here.Split('?', 2) is not ["search", var queryString])
        {
            return false;
        }

        var parameters = QueryHelpers.ParseQuery(queryString);
        var query = parameters.GetValueOrDefault("q").ToString();
        var timeline = Timelines.Find(parameters.GetValueOrDefault("in").ToString());
        return Views.Find(query, timeline?.Id) == view;
    }

    private string SearchPath(string? query, int? timelineId)
    {
        var timeline = timelineId is null ? null : Timelines.Find(timelineId.Value);
        var parameters = new Dictionary<string, string?> { ["q"] = query, ["in"] = timeline?.Name };
        return QueryHelpers.AddQueryString("search", parameters);
    }

    private List<(Timeline Timeline, UnackedCounts Counts)> CountVisibleTimelines()
    {
        var visible = Timelines.All.Where(timeline => !timeline.Settings.Hidden);
        return [.. visible.Select(timeline => (timeline, Store.Counts(timeline.Id)))];
    }

    private int CountFailingSources() =>
        Sources.All.Count(source => source.Health.Error is not null && !source.Settings.Paused);
}
