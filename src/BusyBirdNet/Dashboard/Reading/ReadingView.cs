using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Today;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Something to read: one timeline or one source in it, all timelines that are not hidden, the starred and pinned
/// statuses, what has been read, today's picks, or a search.
/// </summary>
/// <param name="Key">
/// Names the view to the browser, and outlives a rename: a timeline's id, <c>all</c>, <c>starred</c>, <c>history</c>,
/// or <c>today:</c> and its minutes. A source adds <c>@</c> and its id, and a search adds <c>?</c> and its query.
/// </param>
public sealed record ReadingView(string Key, string Title, IReadOnlyList<Timeline> Timelines, TimelineSettings Settings)
{
    private const string AllKey = "all";
    private const string StarredKey = "starred";
    private const string HistoryKey = "history";
    private const string TodayPrefix = "today:";

    /// <summary>Null for a view across timelines.</summary>
    public Timeline? SingleTimeline { get; private init; }

    /// <summary>Set if the view lists only this source's statuses.</summary>
    public string? SourceId { get; private init; }

    public Query? Search { get; private init; }

    /// <summary>Set if the view lists what was picked to fill this many minutes.</summary>
    public int? TodayMinutes { get; private init; }

    /// <summary>Set if the view shows only the status with this sequence number.</summary>
    public long? ItemKey { get; private init; }

    public bool IsToday => TodayMinutes is not null;

    public bool IsStarred => Key == StarredKey;

    public bool IsHistory => Key == HistoryKey;

    /// <summary>
    /// Whether the view is for reading all that is unread, and not for a few picks or for looking up.
    /// </summary>
    public bool ListsUnread => !IsStarred && !IsHistory && !IsToday && Search is null && ItemKey is null;

    /// <summary>
    /// Whether the view has a threshold, and one card for each story. A source's view leaves nothing out.
    /// </summary>
    public bool IsTimeline => ListsUnread && SourceId is null;

    public bool CanMarkAll => !IsStarred && !IsHistory && ItemKey is null;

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

    public static ReadingView OfItem(Timeline timeline, long sequence)
    {
        var whole = Of(timeline);
        var settings = timeline.Settings with { Layout = Layout.Cards };
        return whole with { Key = $"{whole.Key}#{sequence}", ItemKey = sequence, Settings = settings };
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

    public static ReadingView Today(TimelineCatalog timelines, int minutes) =>
        All(timelines) with
        {
            Key = TodayPrefix + minutes.ToString(CultureInfo.InvariantCulture),
            Title = "Today",
            TodayMinutes = minutes,
        };

    /// <param name="within">Null searches every timeline, hidden ones too.</param>
    public static ReadingView ForSearch(TimelineCatalog timelines, Timeline? within, string query)
    {
        var scope = within is null ? All(timelines) with { Timelines = timelines.All } : Of(within);
        return scope with
        {
            Key = $"{scope.Key}?{query}",
            Title = "Search",
            Search = Core.Queries.Query.ParseSearch(query),
        };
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

        if (key.Split('#', 2) is [var ownerKey, var itemKey] && long.TryParse(itemKey, out var sequence))
        {
            var timeline = FindTimeline(timelines, ownerKey);
            return timeline is null ? null : OfItem(timeline, sequence);
        }

        if (key.StartsWith(TodayPrefix, StringComparison.Ordinal))
        {
            var offered = TodayPlan.UsualMinutes.Select(minutes => Today(timelines, minutes));
            return offered.FirstOrDefault(view => view.Key == key);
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
