using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Files;

/// <summary>Reads a feed that was saved as a file.</summary>
internal static class FeedFile
{
    /// <summary>Returns the file's statuses, or null if it is not a feed.</summary>
    /// <exception cref="RefusedException">The file is a feed, but too damaged to read.</exception>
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
            var text = Charsets.Decode(bytes, hints?.Charset);
            var feed = FeedReader.Read(text, hints?.Url, maxXmlDepth, maxJsonDepth);
            return feed is null ? null : ToStatuses(feed, hints?.Url, now);
        }
        catch (SourceException error)
        {
            throw new RefusedException(error.Message);
        }
    }

    public static List<JsonElement> ToStatuses(Feed feed, Uri? savedFrom, DateTimeOffset now)
    {
        // By using the feed's address, a file gets the ids that polling that address would give.
        var address = savedFrom ?? feed.Self;
        var scope = address is null ? ShortHash.Of(feed.Home?.AbsoluteUri, feed.Title) : ShortHash.Scope(address);
        var hasKey = savedFrom is not null && KeylessAddress.Of(savedFrom.AbsoluteUri) != savedFrom.AbsoluteUri;
        var origin = new StatusOrigin(SourceId: null, feed.Title, feed.Home, FeedSource.Kind.Name, Level: 0, now);
        var mapper = new FeedStatuses(feed, origin) { IsPrivate = hasKey };
        return [.. mapper.List(scope, wasListed: _ => false).BuildPresent()];
    }
}
