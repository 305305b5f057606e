using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Finds the timeline that a form adds to.</summary>
internal static class TargetTimelines
{
    /// <summary>The page's timeline if it has one, or else the chosen one, or else the first.</summary>
    public static Timeline? FindTarget(this TimelineCatalog timelines, int? pageTimelineId, string chosenName)
    {
        if (pageTimelineId is { } id)
        {
            return timelines.Find(id);
        }

        if (timelines.Find(chosenName) is { } chosen)
        {
            return chosen;
        }

        return timelines.All is [var first, ..] ? first : null;
    }
}
