using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Text;
using Microsoft.Net.Http.Headers;

namespace BusyBirdNet.Publishing;

/// <summary>Makes a timeline's feed, and answers conditional requests for it.</summary>
internal sealed class Publisher(IStatusStore store, TimeProvider clock)
{
    private const int MaxFeedBytes = 32 * 1024 * 1024;
    private const int MaxTitleLength = 200;
    private const int VersionCacheBytes = 1024 * 1024;
    private const int BytesPerVersion = 500;

    private readonly NewestStatuses<PublishedItem> newest = new(store, PublishedItem.Of, item => item.Size);
    private readonly RecentCache<string, FeedVersion> versions = new(VersionCacheBytes, _ => BytesPerVersion);
    private readonly Lock versionsLock = new();

    public IResult Publish(Timeline timeline, FeedFormat format, string url, int minLevel, int count)
    {
        var id = PublishedItem.MakeUrn($"{store.Identity} {timeline.Id}");
        var title = XmlText.Clean(Excerpt.Line(timeline.Name, MaxTitleLength));
        var body = format.Write(new PublishedFeed(id, title, url, ListItems(timeline, minLevel, count)));

        var feedKey = $"{timeline.Id} {format.Extension} {minLevel} {count}";
        var version = GetVersion(feedKey, EntityTags.Of(body));
        return TypedResults.Bytes(
            body,
            format.ContentType,
            lastModified: version.LastModified,
            entityTag: new EntityTagHeaderValue(version.EntityTag)
        );
    }

    /// <summary>The newest items that fit in a feed. The first is included whatever its size.</summary>
    private List<PublishedItem> ListItems(Timeline timeline, int minLevel, int count)
    {
        var candidates = newest
            .List(timeline.Id, minLevel)
            .Where(item => !(item.IsPrivate && timeline.Settings.Public))
            .Take(count);
        var items = new List<PublishedItem>();
        var bytesLeft = MaxFeedBytes;
        foreach (var item in candidates)
        {
            bytesLeft -= item.Size;
            if (bytesLeft <= 0 && items.Count > 0)
            {
                break;
            }

            items.Add(item);
        }

        return items;
    }

    // No status's date says when the feed changed, as old ones arrive and others are edited or deleted. A version is
    // therefore dated when it is first served.
    private FeedVersion GetVersion(string feedKey, string entityTag)
    {
        lock (versionsLock)
        {
            var previous = versions.Find(feedKey);
            if (previous?.EntityTag == entityTag)
            {
                return previous;
            }

            // Last-Modified has whole seconds, and two versions must never share one.
            var now = DateTimeOffset.FromUnixTimeSeconds(clock.GetUtcNow().ToUnixTimeSeconds());
            var lastModified = previous?.LastModified >= now ? previous.LastModified.AddSeconds(1) : now;
            return versions.Keep(feedKey, new FeedVersion(entityTag, lastModified));
        }
    }

    private sealed record FeedVersion(string EntityTag, DateTimeOffset LastModified);
}
