using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Files;

internal static class FeedFile
{
    /// <summary>The statuses of a feed file, or null if it is no feed.</summary>
    /// <exception cref="RefusedException">It is a feed, but damaged past reading.</exception>
    public static IReadOnlyList<JsonElement>? Read(
        ReadOnlySpan<byte> bytes,
        DateTimeOffset now,
        FileHints? hints = null,
        int maxXmlDepth = OutboundSettings.DefaultXmlDepth,
        int maxJsonDepth = JsonText.MaxDepth
    )
    {
        try
        {
            if (
                FeedReader.Read(Charsets.Decode(bytes, hints?.Charset), hints?.Url, maxXmlDepth, maxJsonDepth)
                is not { } feed
            )
            {
                return null;
            }

            // Going by the feed's own address, a file gives the ids that polling that address would.
            var scope = (hints?.Url ?? feed.Self) is { } self
                ? ShortHash.Scope(self)
                : ShortHash.Of(feed.Home?.AbsoluteUri, feed.Title);
            var isPrivate = hints?.Url?.AbsoluteUri is { } url && KeylessAddress.Of(url) != url;
            return
            [
                .. new FeedStatuses(feed, new StatusOrigin(null, feed.Title, feed.Home, FeedSource.Kind.Name, 0, now))
                {
                    IsPrivate = isPrivate,
                }
                    .List(scope, _ => false)
                    .Present(),
            ];
        }
        catch (SourceException fault)
        {
            throw new RefusedException(fault.Message);
        }
    }
}
