using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.GoogleReader;

/// <summary>
/// The feeds of some folders. Each source is one. Each folder has one more, for whatever none of its own sources
/// brought: what scripts post, and what rules copy.
/// </summary>
internal sealed class AppFeeds
{
    private readonly Dictionary<(int TimelineId, long Source), AppFeed> feeds = [];

    public AppFeeds(IReadOnlyList<Timeline> folders, IEnumerable<Source> sources, string baseAddress)
    {
        var sourcesByFolder = sources.ToLookup(source => source.TimelineId);
        foreach (var folder in folders)
        {
            feeds[(folder.Id, SourceHash.None)] = new AppFeed(folder, source: null, baseAddress);
            foreach (var source in sourcesByFolder[folder.Id])
            {
                feeds[(folder.Id, source.Hash)] = new AppFeed(folder, source, baseAddress);
            }
        }
    }

    public IEnumerable<AppFeed> All => feeds.Values;

    // Some apps tell feeds apart by their addresses, but two streams of a server, or two keys, would share one.
    private Dictionary<AppFeed, string> Addresses => field ??= ChooseAddresses();

    public AppFeed Of(StatusEntry entry) =>
        feeds.GetValueOrDefault((entry.TimelineId, entry.Source)) ?? feeds[(entry.TimelineId, SourceHash.None)];

    /// <summary>The address that an app is shown. It is unique, and holds no key.</summary>
    public string AddressOf(AppFeed feed) => Addresses[feed];

    /// <summary>Finds a feed by <c>feed/ID</c> or by <c>feed/ADDRESS</c>.</summary>
    public AppFeed? Find(string streamId)
    {
        var key = StreamIds.FeedKey(streamId);
        return All.FirstOrDefault(feed => feed.Key == key)
            ?? All.FirstOrDefault(feed => AddressOf(feed) == key)
            ?? All.FirstOrDefault(feed => feed.Source?.Settings.Url == key);
    }

    private static string KeylessAddressOf(AppFeed feed)
    {
        var url = feed.Source?.Settings.Url;
        return WebAddress.Parse(url) is null ? feed.DashboardPage : KeylessAddress.Masked(url!);
    }

    private Dictionary<AppFeed, string> ChooseAddresses()
    {
        var taken = new HashSet<string>();
        var addresses = new Dictionary<AppFeed, string>();
        foreach (var feed in All)
        {
            var address = KeylessAddressOf(feed);
            addresses[feed] = taken.Add(address) ? address : $"{address}#{feed.Key}";
        }

        return addresses;
    }
}
