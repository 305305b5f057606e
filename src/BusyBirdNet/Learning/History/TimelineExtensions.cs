using System.Text.Json;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Learning.History;

internal static class TimelineExtensions
{
    /// <summary>The timelines whose <see cref="TimelineSettings.Learn"/> is on.</summary>
    public static List<Timeline> Learning(this TimelineCatalog timelines) =>
        [.. timelines.All.Where(timeline => timeline.Settings.Learn)];

    /// <summary>Changes nothing if the configuration file has decided.</summary>
    public static async Task SetLearnAsync(this TimelineCatalog timelines, Timeline timeline, bool learn)
    {
        if (timeline.Settings.Learn != learn && !timelines.IsFixed(timeline, nameof(TimelineSettings.Learn)))
        {
            await timelines.PutAsync(timeline.Name, JsonSerializer.SerializeToElement(new { Learn = learn }));
        }
    }
}
