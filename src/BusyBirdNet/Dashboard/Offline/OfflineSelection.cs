using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Reading;

namespace BusyBirdNet.Dashboard.Offline;

/// <summary>Picks the statuses that are worth keeping in a browser, the most wanted first.</summary>
internal sealed class OfflineSelection(IStatusStore store, TimelineCatalog timelines)
{
    public const int MaxItems = 5_000;

    /// <param name="first">What comes before all else.</param>
    /// <param name="thresholds">The threshold of each timeline, by its id.</param>
    public List<StatusEntry> Select(IEnumerable<StatusEntry> first, IReadOnlyDictionary<int, int> thresholds)
    {
        var shown = ListUnread(timelines.All.Where(timeline => !timeline.Settings.Hidden), thresholds);
        var hidden = ListUnread(timelines.All.Where(timeline => timeline.Settings.Hidden), thresholds);
        var unread = shown.Concat(hidden).Take(MaxItems).ToList();
        var starred = store.List(ReadingView.Starred(timelines).Query, MaxItems);
        return [.. first.Concat(Alternate(unread, starred)).DistinctBy(entry => entry.Sequence).Take(MaxItems)];
    }

    /// <summary>Takes from both lists in turn, so that neither crowds the other out of a small size.</summary>
    private static IEnumerable<StatusEntry> Alternate(List<StatusEntry> unread, IReadOnlyList<StatusEntry> starred)
    {
        for (var index = 0; index < Math.Max(unread.Count, starred.Count); index++)
        {
            if (index < unread.Count)
            {
                yield return unread[index];
            }

            if (index < starred.Count)
            {
                yield return starred[index];
            }
        }
    }

    /// <summary>From each timeline's threshold up: the highest level first, and within a level the newest.</summary>
    private IEnumerable<StatusEntry> ListUnread(IEnumerable<Timeline> among, IReadOnlyDictionary<int, int> thresholds)
    {
        var timelineIdsByLevel = among
            .SelectMany(timeline => store.Counts(timeline.Id).Levels, (timeline, count) => (timeline.Id, count.Level))
            .Where(pair => pair.Level >= thresholds.GetValueOrDefault(pair.Id))
            .GroupBy(pair => pair.Level, pair => pair.Id);
        return timelineIdsByLevel.OrderByDescending(level => level.Key).SelectMany(ListUnreadAtLevel);
    }

    private IReadOnlyList<StatusEntry> ListUnreadAtLevel(IGrouping<int, int> timelineIds)
    {
        var query = new StatusQuery([.. timelineIds])
        {
            AckState = AckState.Unacked,
            MinLevel = timelineIds.Key,
            MaxLevel = timelineIds.Key,
            ByDate = true,
        };
        return store.List(query, MaxItems);
    }
}
