namespace BusyBirdNet.Publishing;

/// <summary>A format in which a timeline can be published.</summary>
internal sealed record FeedFormat(
    string Extension,
    string Label,
    string ContentType,
    Func<PublishedFeed, byte[]> Write
);

/// <summary>Lists the formats. Each has a route of its own, and a link in the dashboard.</summary>
internal static class FeedFormats
{
    public static IReadOnlyList<FeedFormat> All { get; } =
    [
        new("atom", "Atom", "application/atom+xml; charset=utf-8", AtomWriter.Write),
        new("jsonfeed", "JSON Feed", "application/feed+json; charset=utf-8", JsonFeedWriter.Write),
        new("twtxt", "twtxt", "text/plain; charset=utf-8", TwtxtWriter.Write),
    ];
}
