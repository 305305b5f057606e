using System.Net;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Web;

/// <summary>Timeline names as paths carry them.</summary>
internal static class TimelinePaths
{
    /// <summary>Finds a timeline by a name as it is written in a path, or else with <c>+</c> read as a space.</summary>
    /// <param name="segment">The part of the path, still escaped.</param>
    public static Timeline? FindByPathSegment(string segment, Func<string, Timeline?> find) =>
        find(Uri.UnescapeDataString(segment)) ?? find(WebUtility.UrlDecode(segment));

    /// <summary>The path of the timeline's page, relative to the site's base.</summary>
    public static string Path(this Timeline timeline) => $"timelines/{Uri.EscapeDataString(timeline.Name)}";

    /// <summary>The path of the page that lists one source's statuses in the timeline.</summary>
    public static string SourcePath(this Timeline timeline, string sourceId) =>
        $"{timeline.Path()}?source={Uri.EscapeDataString(sourceId)}";
}
