using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Something to read: one timeline or one source in it, all timelines that are not hidden, the starred and pinned
/// statuses, what has been read, or a search.
/// </summary>
/// <param name="Key">
/// Names the view to the browser, and outlives a rename: a timeline's id, <c>all</c>, <c>starred</c> or <c>history</c>.
/// A source adds <c>@</c> and its id, and a search adds <c>?</c> and its query.
/// </param>
public sealed record ReadingView(string Key, string Title, IReadOnlyList<Timeline> Timelines, TimelineSettings Settings)
{
    private const string AllKey = "all";
    private const string StarredKey = "starred";
    private const string HistoryKey = "history";

    /// <summary>Null for a view across timelines.</summary>
    public Timeline? SingleTimeline { get; private init; }

    /// <summary>Set if the view lists only this source's statuses.</summary>
    public string? SourceId { get; private init; }

    public Query? Search { get; private init; }

    public bool IsStarred => Key == StarredKey;

    public bool IsHistory => Key == HistoryKey;

    /// <summary>Whether the view is for reading what is unread. The others are for looking things up.</summary>
    public bool ListsUnread => !IsStarred && !IsHistory && Search is null;

    /// <summary>
    /// Whether the view has a threshold, and one card for each story. A source's view leaves nothing out.
    /// </summary>
    public bool IsTimeline => ListsUnread && SourceId is null;

    public bool CanMarkAll => !IsStarred && !IsHistory;

    public StatusQuery Query =>
        new([.. Timelines.Select(timeline => timeline.Id)])
        {
            KeptOnly = IsStarred,
            ByDate = !IsHistory,
            Source = SourceId is null ? null : SourceHash.Of(SourceId),
        };

    public static ReadingView Of(Timeline timeline)
    {
        var key = timeline.Id.ToString(CultureInfo.InvariantCulture);
        return new ReadingView(key, timeline.Name, [timeline], timeline.Settings) { SingleTimeline = timeline };
    }

    public static ReadingView OfSource(Timeline timeline, string sourceId)
    {
        var whole = Of(timeline);
        return whole with { Key = $"{whole.Key}@{Uri.EscapeDataString(sourceId)}", SourceId = sourceId };
    }

    public static ReadingView All(TimelineCatalog timelines) =>
        new(AllKey, "All", [.. timelines.All.Where(timeline => !timeline.Settings.Hidden)], timelines.Defaults);

    public static ReadingView Starred(TimelineCatalog timelines) =>
        new(StarredKey, "Starred", timelines.All, timelines.Defaults);

    public static ReadingView History(TimelineCatalog timelines) =>
        All(timelines) with
        {
            Key = HistoryKey,
            Title = "History",
        };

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

        if (key.Split('@', 2) is [var timelineKey, var sourceId])
        {
            var timeline = FindTimeline(timelines, timelineKey);
            return timeline is null ? null : OfSource(timeline, Uri.UnescapeDataString(sourceId));
        }

        return key switch
        {
            AllKey => All(timelines),
            StarredKey => Starred(timelines),
            HistoryKey => History(timelines),
            _ => FindTimeline(timelines, key) is { } timeline ? Of(timeline) : null,
        };
    }

    public UnackedCounts CountUnacked(IStatusStore store, ISourceCounts sourceCounts)
    {
        if (SourceId is not null)
        {
            return sourceCounts.Unacked(SingleTimeline!.Id, SourceHash.Of(SourceId));
        }

        return UnackedCounts.Sum(Timelines.SelectMany(timeline => store.Counts(timeline.Id).Levels));
    }

    private static Timeline? FindTimeline(TimelineCatalog timelines, string key) =>
        int.TryParse(key, CultureInfo.InvariantCulture, out var id) ? timelines.Find(id) : null;
}
