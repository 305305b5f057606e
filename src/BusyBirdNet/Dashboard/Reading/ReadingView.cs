using System.Globalization;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Something to read: one timeline, all that are not hidden, or the starred and pinned statuses of every one.</summary>
/// <param name="Key">Names the view to the browser, and outlives a rename.</param>
public sealed record ReadingView(string Key, string Title, IReadOnlyList<Timeline> Timelines, TimelineSettings Settings)
{
    private const string AllKey = "all";
    private const string StarredKey = "starred";

    public bool IsStarred => Key == StarredKey;

    /// <summary>Null for a view across timelines.</summary>
    public Timeline? Only => Key is AllKey or StarredKey ? null : Timelines[0];

    public StatusQuery Query => new([.. Timelines.Select(timeline => timeline.Id)]) { KeptOnly = IsStarred, ByDate = true };

    public static ReadingView Of(Timeline timeline) => new(timeline.Id.ToString(CultureInfo.InvariantCulture), timeline.Name, [timeline], timeline.Settings);

    public static ReadingView All(TimelineCatalog timelines) => new(AllKey, "All", [.. timelines.All.Where(timeline => !timeline.Settings.Hidden)], timelines.Defaults);

    public static ReadingView Starred(TimelineCatalog timelines) => new(StarredKey, "Starred", timelines.All, timelines.Defaults);

    public static ReadingView? Find(TimelineCatalog timelines, string key) => key switch
    {
        AllKey => All(timelines),
        StarredKey => Starred(timelines),
        _ => int.TryParse(key, CultureInfo.InvariantCulture, out var id) && timelines.Find(id) is { } timeline ? Of(timeline) : null,
    };

    public UnackedCounts Counts(IStatusStore store) => UnackedCounts.Sum(Timelines.SelectMany(timeline => store.Counts(timeline.Id).Levels));
}
