using System.Net;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Web;

/// <summary>Timeline names as paths carry them.</summary>
internal static class TimelinePaths
{
    /// <param name="segment">Still escaped.</param>
    public static Timeline? FindWritten(string segment, Func<string, Timeline?> find) =>
        find(Uri.UnescapeDataString(segment)) ?? find(WebUtility.UrlDecode(segment));

    /// <summary>Relative to the site's base.</summary>
    public static string Path(this Timeline timeline) => $"timelines/{Uri.EscapeDataString(timeline.Name)}";
}
