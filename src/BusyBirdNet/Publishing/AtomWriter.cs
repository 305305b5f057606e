using System.Xml.Linq;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

/// <summary>Writes a feed as Atom. The helpers return null for what is absent, which an element ignores.</summary>
internal static class AtomWriter
{
    private const int MaxTitleLength = 80;

    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";

    public static byte[] Write(PublishedFeed feed)
    {
        var updated = feed.Items.Count > 0 ? feed.Items[0].Time : DateTimeOffset.UnixEpoch;
        var root = new XElement(
            Atom + "feed",
            TextElement("id", feed.Id),
            TextElement("title", feed.Title),
            TextElement("updated", PublishedFeed.FormatTime(updated)),
            AuthorElement(feed.Title, page: null),
            LinkElement("self", feed.Url, "application/atom+xml"),
            TextElement("generator", "BusyBirdNet"),
            feed.Items.Select(item => EntryElement(item, feed.Title))
        );
        return root.ToUtf8();
    }

    private static XElement EntryElement(PublishedItem item, string feedTitle)
    {
        var time = PublishedFeed.FormatTime(item.Time);
        return new XElement(
            Atom + "entry",
            TextElement("id", item.Id),
            TextElement("title", item.Title ?? item.Warning ?? MakeTitle(item, feedTitle)),
            TextElement("published", time),
            TextElement("updated", time),
            AuthorElement(item.Author, item.AuthorPage),
            LinkElement("alternate", item.Link),
            item.Enclosures.Select(file => LinkElement("enclosure", file.Url, file.Type)),
            item.Tags.Select(tag => new XElement(Atom + "category", new XAttribute("term", tag))),
            new XElement(Atom + "content", new XAttribute("type", "html"), item.Html)
        );
    }

    // Atom requires every entry to have a title.
    private static string MakeTitle(PublishedItem item, string feedTitle)
    {
        var text = item.Text.Length > 0 ? item.Text : item.Author ?? feedTitle;
        return Excerpt.Line(text, MaxTitleLength);
    }

    private static XElement? TextElement(string name, string? text) =>
        text is null ? null : new XElement(Atom + name, text);

    private static XElement? AuthorElement(string? name, string? page) =>
        name is null ? null : new XElement(Atom + "author", TextElement("name", name), TextElement("uri", page));

    private static XElement? LinkElement(string relation, string? address, string? type = null)
    {
        if (address is null)
        {
            return null;
        }

        var link = new XElement(Atom + "link", new XAttribute("rel", relation), new XAttribute("href", address));
        if (type is not null)
        {
            link.Add(new XAttribute("type", type));
        }

        return link;
    }
}
