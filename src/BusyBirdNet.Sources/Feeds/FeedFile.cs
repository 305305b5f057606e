using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources;

public static class FeedFile
{
    /// <summary>The statuses of a feed file, or null if it is no feed.</summary>
    /// <exception cref="RefusedException">It is a feed, but damaged past reading.</exception>
    public static IReadOnlyList<JsonElement>? Read(byte[] bytes, DateTimeOffset now, int maxXmlDepth = OutboundSettings.DefaultXmlDepth)
    {
        try
        {
            if (FeedReader.Read(Charsets.Decode(bytes, null), null, maxXmlDepth) is not { } feed)
            {
                return null;
            }

            // Going by the feed's own address, a file gives the ids that polling that address would.
            var scope = feed.Self is { } self ? ShortHash.Scope(self) : ShortHash.Of(feed.Home?.AbsoluteUri, feed.Title);
            return [.. new FeedStatuses(feed, new StatusOrigin(null, feed.Title, feed.Home, FeedSource.Kind.Name, 0, now)).List(scope, _ => false).Select(status => status.Build())];
        }
        catch (SourceException fault)
        {
            throw new RefusedException(fault.Message);
        }
    }
}
