using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Learning.History;

internal static class TimelineExtensions
{
    /// <summary>The timelines whose <see cref="TimelineSettings.Learn"/> is on.</summary>
    public static List<Timeline> Learning(this TimelineCatalog timelines) =>
        [.. timelines.All.Where(timeline => timeline.Settings.Learn)];
}
