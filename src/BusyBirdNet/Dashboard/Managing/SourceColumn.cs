using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Managing;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>A column of the table of sources.</summary>
/// <param name="Key">Its name in the page's address and in the stylesheet.</param>
/// <param name="IsFigure">A figure is sorted highest first, until the reader turns it round.</param>
/// <param name="SortKey">What a row is sorted by. Null is lower than any value.</param>
internal sealed record SourceColumn(
    string Key,
    string Label,
    bool IsFigure,
    Func<SourceSummary, TimelineCatalog, IComparable?> SortKey
)
{
    public static SourceColumn Name { get; } = new("name", "Source", IsFigure: false, (row, _) => row.Source.Title);

    public static SourceColumn Timeline { get; } =
        new("timeline", "Timeline", IsFigure: false, (row, timelines) => timelines.Find(row.Source.TimelineId)?.Name);

    public static IReadOnlyList<SourceColumn> All { get; } =
    [
        Name,
        Timeline,
        new("level", "Level", IsFigure: true, (row, _) => row.Source.Settings.Level),
        new("unread", "Unread", IsFigure: true, (row, _) => row.Totals.Unacked),
        new("week", "Items a week", IsFigure: true, (row, _) => row.PerWeek),
        new("newest", "Last new item", IsFigure: true, (row, _) => row.Newest),
        new("opened", "Opened", IsFigure: true, (row, _) => row.ShareOpened),
    ];
}
