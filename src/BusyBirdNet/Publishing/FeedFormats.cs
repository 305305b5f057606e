using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Xml.Linq;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

/// <param name="Items">Newest first.</param>
internal sealed record PublishedFeed(string Id, string Title, string Url, IReadOnlyList<PublishedItem> Items);

internal sealed record FeedFormat(
    string Extension,
    string Label,
    string ContentType,
    Func<PublishedFeed, byte[]> Write
);

internal static class FeedFormats
{
    private const int TitleLength = 80;
    private const int TwtLength = 2000;

    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";

    private static readonly JsonSerializerOptions Json = new()
    {
        Encoder = JsonText.Encoder,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static IReadOnlyList<FeedFormat> All { get; } =
    [
        new("atom", "Atom", "application/atom+xml; charset=utf-8", WriteAtom),
        new("jsonfeed", "JSON Feed", "application/feed+json; charset=utf-8", WriteJsonFeed),
        new("twtxt", "twtxt", "text/plain; charset=utf-8", WriteTwtxt),
    ];

    /// <summary>On one line of a twtxt file, where U+2028 stands for a break.</summary>
    public static string AsTwt(string text) =>
        XmlText.Clean(text).Trim().ReplaceLineEndings("\u2028").Replace('\t', ' ');

    private static string Stamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z";

    private static byte[] WriteAtom(PublishedFeed feed)
    {
        static XElement? Element(string name, string? text) => text is null ? null : new(Atom + name, text);
        static XElement? Link(string relation, string? address, string? type = null) =>
            address is null
                ? null
                : new(
                    Atom + "link",
                    new XAttribute("rel", relation),
                    new XAttribute("href", address),
                    type is null ? null : new XAttribute("type", type)
                );

        var entries = feed.Items.Select(item => new XElement(
            Atom + "entry",
            Element("id", item.Id),
            Element(
                "title",
                item.Title
                    ?? item.Warning
                    ?? Excerpt.Line(item.Text.Length > 0 ? item.Text : item.Author ?? feed.Title, TitleLength)
            ),
            Element("published", Stamp(item.Time)),
            Element("updated", Stamp(item.Time)),
            item.Author is null
                ? null
                : new XElement(Atom + "author", Element("name", item.Author), Element("uri", item.AuthorPage)),
            Link("alternate", item.Link),
            item.Enclosures.Select(file => Link("enclosure", file.Url, file.Type)),
            item.Tags.Select(tag => new XElement(Atom + "category", new XAttribute("term", tag))),
            new XElement(Atom + "content", new XAttribute("type", "html"), item.Html)
        ));
        return new XElement(
            Atom + "feed",
            Element("id", feed.Id),
            Element("title", feed.Title),
            Element("updated", Stamp(feed.Items is [var newest, ..] ? newest.Time : DateTimeOffset.UnixEpoch)),
            new XElement(Atom + "author", Element("name", feed.Title)),
            Link("self", feed.Url, "application/atom+xml"),
            Element("generator", "BusyBirdNet"),
            entries
        ).ToUtf8();
    }

    private static byte[] WriteJsonFeed(PublishedFeed feed) =>
        JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                Version = "https://jsonfeed.org/version/1.1",
                feed.Title,
                FeedUrl = feed.Url,
                Items = feed.Items.Select(item => new
                {
                    item.Id,
                    Url = item.Link,
                    item.Title,
                    Summary = item.Warning,
                    ContentHtml = item.Html.Length > 0 ? item.Html : null,
                    ContentText = item.Text,
                    DatePublished = Stamp(item.Time),
                    Authors = item.Author is null
                        ? null
                        : new[]
                        {
                            new
                            {
                                Name = item.Author,
                                Url = item.AuthorPage,
                                item.Avatar,
                            },
                        },
                    Tags = item.Tags.Count > 0 ? item.Tags : null,
                    Attachments = item.Enclosures.Count > 0
                        ? item.Enclosures.Select(file => new { file.Url, MimeType = file.Type })
                        : null,
                }),
            },
            Json
        );

    private static byte[] WriteTwtxt(PublishedFeed feed)
    {
        var file = new StringBuilder(
            $"# nick = {string.Join('_', feed.Title.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))}\n# url = {feed.Url}\n"
        );
        foreach (var item in feed.Items)
        {
            // An article, or what is behind a warning, is left to its link.
            var words =
                item.Link is not null && (item.Title ?? item.Warning) is { } heading
                    ? heading
                    : string.Join(
                        '\n',
                        new[] { item.Warning, item.Title, Excerpt.Line(AsTwt(item.Text), TwtLength) }.Where(part =>
                            !string.IsNullOrEmpty(part)
                        )
                    );
            if (AsTwt($"{words} {item.Link}") is { Length: > 0 } twt)
            {
                file.Append(
                    CultureInfo.InvariantCulture,
                    $"{Stamp(item.Time)}\t{(item.Author is null ? "" : $"{AsTwt(item.Author)}: ")}{twt}\n"
                );
            }
        }

        return Encoding.UTF8.GetBytes(file.ToString());
    }
}
