using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Something to read: one timeline, all that are not hidden, the starred and pinned statuses of every one, or a search.</summary>
/// <param name="Key">Names the view to the browser, and outlives a rename.</param>
public sealed record ReadingView(string Key, string Title, IReadOnlyList<Timeline> Timelines, TimelineSettings Settings)
{
    private const string AllKey = "all";
    private const string StarredKey = "starred";

    /// <summary>Null for a view across timelines.</summary>
    public Timeline? Only { get; private init; }

    public Query? Search { get; private init; }

    public bool IsStarred => Key == StarredKey;

    /// <summary>Whether it is read through, with a threshold and each story once, rather than looked things up in.</summary>
    public bool IsTimeline => !IsStarred && Search is null;

    public StatusQuery Query =>
        new([.. Timelines.Select(timeline => timeline.Id)]) { KeptOnly = IsStarred, ByDate = true };

    public static ReadingView Of(Timeline timeline) =>
        new(timeline.Id.ToString(CultureInfo.InvariantCulture), timeline.Name, [timeline], timeline.Settings)
        {
            Only = timeline,
        };

    public static ReadingView All(TimelineCatalog timelines) =>
        new(AllKey, "All", [.. timelines.All.Where(timeline => !timeline.Settings.Hidden)], timelines.Defaults);

    public static ReadingView Starred(TimelineCatalog timelines) =>
        new(StarredKey, "Starred", timelines.All, timelines.Defaults);

    /// <param name="within">Null searches every timeline, hidden ones too.</param>
    public static ReadingView Searching(TimelineCatalog timelines, Timeline? within, string query)
    {
        var scope = within is null ? All(timelines) with { Timelines = timelines.All } : Of(within);
        return scope with { Key = $"{scope.Key}?{query}", Title = "Search", Search = Core.Queries.Query.Parse(query) };
    }

    public static ReadingView? Find(TimelineCatalog timelines, string key) =>
        key.Split('?', 2) switch
        {
            [AllKey] => All(timelines),
            [StarredKey] => Starred(timelines),
            [var scope, var query] => Find(timelines, scope) is { } within
                ? Searching(timelines, within.Only, query)
                : null,
            _ => int.TryParse(key, CultureInfo.InvariantCulture, out var id) && timelines.Find(id) is { } timeline
                ? Of(timeline)
                : null,
        };

    public UnackedCounts Counts(IStatusStore store) =>
        UnackedCounts.Sum(Timelines.SelectMany(timeline => store.Counts(timeline.Id).Levels));
}
