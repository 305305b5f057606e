using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>What a page's address says about which row of the sidebar is the current one.</summary>
internal sealed class SidebarLocation
{
    private readonly string path;
    private readonly string queryString;

    /// <param name="address">Relative to the base.</param>
    public SidebarLocation(string address, TimelineCatalog timelines)
    {
        var parts = address.Split('?', 2);
        path = parts[0] == "index.html" ? "" : parts[0].TrimEnd('/');
        queryString = parts.ElementAtOrDefault(1) ?? "";
        if (path.Split('/') is ["timelines", var name, ..])
        {
            Timeline = TimelinePaths.FindByPathSegment(name, timelines.Find);
            SourceId = Parameter("source");
        }
    }

    /// <summary>The timeline that the page belongs to, if any.</summary>
    public Timeline? Timeline { get; }

    /// <summary>The source that the timeline's page is limited to, if any.</summary>
    public string? SourceId { get; }

    public bool IsAt(string pagePath) => path == pagePath;

    public string? Parameter(string name) => QueryHelpers.ParseQuery(queryString).GetValueOrDefault(name);
}
