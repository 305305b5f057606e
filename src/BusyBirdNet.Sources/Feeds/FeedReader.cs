namespace BusyBirdNet.Sources.Feeds;

/// <summary>Tells the format of a feed from its content; servers' content types are too often wrong.</summary>
internal static class FeedReader
{
    /// <summary>The feed, or null if the text is something else.</summary>
    /// <param name="address">Where it came from.</param>
    /// <exception cref="SourceException">It is a feed, but damaged past reading.</exception>
    public static Feed? Read(string text, Uri? address, int maxDepth, int maxJsonDepth)
    {
        // The query may hold a secret, and a link such as "#top" would inherit it.
        address = address is null or { IsFile: true }
            ? null
            : new Uri(address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped));
        var feed = text.AsSpan().TrimStart() switch
        {
            ['{', ..] => JsonFeed.Read(text, address, maxJsonDepth),
            ['[', .. var rest] when rest.TrimStart() is ['{' or '"', ..] => null,
            _ => XmlFeed.Read(text, address, maxDepth) ?? JsonFeed.ReadAmidJunk(text, address, maxJsonDepth),
        };
        return feed is { IsCutOff: true, Items: [] }
            ? throw new SourceException("The feed is cut off before the end of its first item.")
            : feed;
    }
}
