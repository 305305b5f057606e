using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Something to read: one timeline, all timelines that are not hidden, the starred and pinned statuses, or a search.
/// </summary>
/// <param name="Key">
/// Names the view to the browser, and outlives a rename: a timeline's id, <c>all</c> or <c>starred</c>. A search adds
/// <c>?</c> and its query.
/// </param>
public sealed record ReadingView(string Key, string Title, IReadOnlyList<Timeline> Timelines, TimelineSettings Settings)
{
    private const string AllKey = "all";
    private const string StarredKey = "starred";

    /// <summary>Null for a view across timelines.</summary>
    public Timeline? SingleTimeline { get; private init; }

    public Query? Search { get; private init; }

    public bool IsStarred => Key == StarredKey;

    /// <summary>
    /// Whether the view is read through, with a threshold and one card for each story. The starred view and searches
    /// are for looking things up, and list every status.
    /// </summary>
    public bool IsTimeline => !IsStarred && Search is null;

    public StatusQuery Query =>
        new([.. Timelines.Select(timeline => timeline.Id)]) { KeptOnly = IsStarred, ByDate = true };

    public static ReadingView Of(Timeline timeline)
    {
        var key = timeline.Id.ToString(CultureInfo.InvariantCulture);
        return new ReadingView(key, timeline.Name, [timeline], timeline.Settings) { SingleTimeline = timeline };
    }

    public static ReadingView All(TimelineCatalog timelines) =>
        new(AllKey, "All", [.. timelines.All.Where(timeline => !timeline.Settings.Hidden)], timelines.Defaults);

    public static ReadingView Starred(TimelineCatalog timelines) =>
        new(StarredKey, "Starred", timelines.All, timelines.Defaults);

    /// <param name="within">Null searches every timeline, hidden ones too.</param>
    public static ReadingView ForSearch(TimelineCatalog timelines, Timeline? within, string query)
    {
        var scope = within is null ? All(timelines) with { Timelines = timelines.All } : Of(within);
        return scope with { Key = $"{scope.Key}?{query}", Title = "Search", Search = Core.Queries.Query.Parse(query) };
    }

    /// <summary>The view that has this <see cref="Key"/>, or null if there is none.</summary>
    public static ReadingView? Find(TimelineCatalog timelines, string key)
    {
        if (key.Split('?', 2) is [var scopeKey, var query])
        {
            var scope = Find(timelines, scopeKey);
            return scope is null ? null : ForSearch(timelines, scope.SingleTimeline, query);
        }

        return key switch
        {
            AllKey => All(timelines),
            StarredKey => Starred(timelines),
            _ => FindByTimelineId(timelines, key),
        };
    }

    public UnackedCounts CountUnacked(IStatusStore store) =>
        UnackedCounts.Sum(Timelines.SelectMany(timeline => store.Counts(timeline.Id).Levels));

    private static ReadingView? FindByTimelineId(TimelineCatalog timelines, string key)
    {
        if (!int.TryParse(key, CultureInfo.InvariantCulture, out var id))
        {
            return null;
        }

        var timeline = timelines.Find(id);
        return timeline is null ? null : Of(timeline);
    }
}
