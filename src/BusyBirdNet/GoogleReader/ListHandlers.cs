using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary>The lists of folders, labels and feeds, and their unread counts.</summary>
internal sealed class ListHandlers(AppRequest request, IStatusStore store, ISourceCounts counts, ArrivalTimes arrivals)
{
    private readonly AppView view = request.View;

    public IResult ListTags()
    {
        object Label(string id, string type) =>
            new
            {
                Id = id,
                Label = StreamIds.LabelName(id),
                Type = type,
            };

        var folders = view.Folders.Select(folder => Label(StreamIds.OfLabel(folder.Name), "folder"));
        var levels = view.LabelledLevels.Select(level => Label(StreamIds.OfLevel(level), "tag"));
        object[] tags = [new { Id = StreamIds.Starred }, .. folders, .. levels];
        return Replies.Json(new { Tags = tags });
    }

    public IResult ListSubscriptions() => Replies.Json(new { Subscriptions = ListFeeds().Select(Describe).ToList() });

    public IResult CountUnread()
    {
        var totals = view.Folders.ToDictionary(folder => folder.Id, folder => store.Counts(folder.Id));
        int TotalFrom(int level) => totals.Values.Sum(total => total.From(level).Count);

        var streams = new List<UnreadCount>();
        foreach (var feeds in ListFeeds().GroupBy(feed => feed.Folder.Id))
        {
            var folderId = StreamIds.OfLabel(feeds.First().Folder.Name);
            var inFolder = totals[feeds.Key].From(view.Threshold).Count;
            var ofSources = feeds.Sum(CountUnreadOfSource);
            foreach (var feed in feeds)
            {
                var count = feed.Source is null ? inFolder - ofSources : CountUnreadOfSource(feed);
                streams.Add(Count(feed.Id, view.StreamOf(feed), count));
            }

            streams.Add(Count(folderId, inFolder));
        }

        streams.AddRange(view.LabelledLevels.Select(level => Count(StreamIds.OfLevel(level), TotalFrom(level))));
        streams.Add(Count(StreamIds.ReadingList, TotalFrom(view.Threshold)));
        return Replies.Json(new { Max = TotalFrom(view.Threshold), Unreadcounts = streams });
    }

    /// <summary>A folder's own feed is listed if it has items, or if the folder would otherwise be empty.</summary>
    private IEnumerable<AppFeed> ListFeeds()
    {
        foreach (var feeds in view.Feeds.All.GroupBy(feed => feed.Folder.Id))
        {
            var ofSources = feeds.Where(feed => feed.Source is not null).ToList();
            var totals = counts.Totals(feeds.Key);
            var storedBySources = ofSources.Sum(feed => totals.GetValueOrDefault(feed.Source!.Hash).Stored);
            var hasOwnFeed = ofSources.Count == 0 || store.Count(new StatusQuery(feeds.Key)) > storedBySources;
            foreach (var feed in hasOwnFeed ? feeds.ToList() : ofSources)
            {
                yield return feed;
            }
        }
    }

    private object Describe(AppFeed feed)
    {
        var category = new
        {
            Id = StreamIds.OfLabel(feed.Folder.Name),
            Label = feed.Folder.Name,
            Type = "folder",
        };
        return new
        {
            feed.Id,
            feed.Title,
            Url = view.Feeds.AddressOf(feed),
            HtmlUrl = FindSite(feed),
            IconUrl = feed.Icon,
            Categories = new[] { category },
        };
    }

    private string FindSite(AppFeed feed)
    {
        if (feed.Source is null)
        {
            return feed.DashboardPage;
        }

        var newest = store.List(new StatusQuery(feed.Folder.Id) { Source = feed.Source.Hash, ByDate = true }, 1);
        using var status = newest.Count == 0 ? null : store.Load(newest[0])?.ParseToRead();
        return feed.SiteFrom(status?.RootElement ?? default);
    }

    private int CountUnreadOfSource(AppFeed feed) =>
        feed.Source is null ? 0 : counts.Unacked(feed.Folder.Id, feed.Source.Hash).From(view.Threshold).Count;

    private UnreadCount Count(string streamId, int count) => Count(streamId, view.FindStream(streamId)!, count);

    private UnreadCount Count(string streamId, ItemStream stream, int count)
    {
        var newest = count > 0 ? stream.InState(AckState.Unacked).Walk(store).FirstOrDefault() : null;
        var second = newest is null ? 0 : arrivals.SecondOf(newest, stream.Query.MinLevel);
        return new UnreadCount(streamId, Math.Max(count, 0), UnixTime.FromSeconds(second).ToString());
    }

    private sealed record UnreadCount(string Id, int Count, string NewestItemTimestampUsec);
}
