using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Pictures;
using BusyBirdNet.Sources;
using BusyBirdNet.Today;

namespace BusyBirdNet.Dashboard.Offline;

/// <summary>Tells a browser what to keep for reading offline. It reads no status's body.</summary>
internal sealed class OfflinePlanner(
    IStatusStore store,
    TimelineCatalog timelines,
    SourceCatalog sources,
    ViewPreferences preferences,
    ReadingList list,
    TodayPlanner today,
    OfflineSelection selection,
    DashboardBuild build,
    PictureLinks pictures
)
{
    public OfflinePlan Plan()
    {
        var upTo = store.LastSequence;
        var all = ReadingView.All(timelines);
        var todayView = ReadingView.Today(timelines, preferences.TodayMinutes);
        var timelineViews = timelines.All.Select(DescribeTimeline).ToList();
        var allView = Describe("all", all);
        List<OfflineView> views =
        [
            Describe("", todayView),
            allView,
            Describe("starred", ReadingView.Starred(timelines)),
            Describe("history", ReadingView.History(timelines)),
            .. timelineViews,
        ];

        var picks = ListPicks(todayView);
        var thresholds = timelineViews.ToDictionary(view => view.Timelines[0], view => view.Session.Threshold);
        var entries = selection.Select(picks.Where(pick => !pick.IsAcked), thresholds);
        var byDate = entries.Order(Comparer<StatusEntry>.Create(StatusOrder.Newest));
        var places = byDate.Index().ToDictionary(pair => pair.Item.Sequence, pair => pair.Index);
        var items = entries.ConvertAll(entry => Describe(entry, places[entry.Sequence], all, allView.Session));
        return new OfflinePlan(build.Id, build.Scripts, upTo, views, items, picks.ConvertAll(pick => pick.Sequence));
    }

    private static string Fingerprint(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 4);

    // Picking afresh would replace a list that a page has just been given.
    private List<StatusEntry> ListPicks(ReadingView view)
    {
        var minutes = view.TodayMinutes!.Value;
        var held = today.LastPicks(view.Timelines, minutes);
        return held.Count > 0 ? held : today.Plan(view.Timelines, minutes);
    }

    private OfflineView DescribeTimeline(Timeline timeline) =>
        Describe($"timelines/{timeline.Name}", ReadingView.Of(timeline));

    // Opening a view offline marks nothing, as only a part of it is there.
    private OfflineView Describe(string path, ReadingView view)
    {
        var session = preferences.StartSession(view) with { OpenedAt = null };
        return new OfflineView(path, view.Title, view.Query.TimelineIds, session);
    }

    private OfflineItem Describe(StatusEntry entry, int place, ReadingView all, ReadingSession session)
    {
        var timeline = timelines.Find(entry.TimelineId);
        var source = sources.FindByHash(entry.Source);
        var storyView = timeline is { Settings.Hidden: true } ? ReadingView.Of(timeline) : all;
        var also = list.CardLedBy(storyView, session, entry).Also.Select(other => other.Sequence).ToList();
        var shown = string.Join(
            '\n',
            entry.Revision,
            entry.Level,
            timeline?.Name,
            timeline?.Settings.AckMode,
            source?.Title,
            pictures.Version,
            string.Join(' ', also)
        );
        return new OfflineItem(
            entry.Sequence,
            Fingerprint(shown),
            entry.TimelineId,
            source?.Id,
            place,
            entry.CreatedAt,
            entry.Level,
            entry.IsAcked,
            entry.IsStarred,
            entry.Pin,
            also
        );
    }
}
