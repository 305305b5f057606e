namespace BusyBirdNet.Sources.Feeds;

/// <summary>Reads a feed in the format that its content shows; servers' content types are too often wrong.</summary>
internal static class FeedReader
{
    /// <summary>Returns the feed, or null if the text is something else.</summary>
    /// <param name="address">Where the text came from.</param>
    /// <exception cref="SourceException">The text is a feed, but too damaged to read.</exception>
    public static Feed? Read(string text, Uri? address, int maxXmlDepth, int maxJsonDepth)
    {
        var feed = ReadAnyFormat(text, ToBaseAddress(address), maxXmlDepth, maxJsonDepth);
        if (feed is not null && feed.IsCutOff && feed.Items.Count == 0)
        {
            throw new SourceException("The feed is cut off before the end of its first item.");
        }

        return feed;
    }

    private static Feed? ReadAnyFormat(string text, Uri? address, int maxXmlDepth, int maxJsonDepth)
    {
        var start = text.AsSpan().TrimStart();
        if (start.StartsWith('{'))
        {
            return JsonFeed.Read(text, address, maxJsonDepth);
        }

        var isJsonArray = start.StartsWith('[') && start[1..].TrimStart() is ['{' or '"', ..];
        if (isJsonArray)
        {
            return null;
        }

        return XmlFeed.Read(text, address, maxXmlDepth) ?? JsonFeed.ReadAmidJunk(text, address, maxJsonDepth);
    }

    private static Uri? ToBaseAddress(Uri? address)
    {
        if (address is null || address.IsFile)
        {
            return null;
        }

        // The query may hold a secret, and a link such as "#top" would inherit it.
        return new Uri(address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped));
    }
}
