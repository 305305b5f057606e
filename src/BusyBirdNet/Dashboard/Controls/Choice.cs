using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Controls;

/// <summary>One option of a <see cref="Field"/>: the value that it stands for, and the text that it shows.</summary>
public readonly record struct Choice(string Value, string Text)
{
    /// <summary>A choice for each timeline, by name.</summary>
    public static IReadOnlyList<Choice> OfTimelines(IEnumerable<Timeline> timelines) =>
        [.. timelines.Select(timeline => new Choice(timeline.Name, timeline.Name))];
}
