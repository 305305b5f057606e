using System.Buffers.Text;
using System.Text;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Reads RSS 0.9x, 1.0 and 2.0 and Atom 0.3 and 1.0. One reader serves all, as real feeds mix their elements.</summary>
internal sealed class XmlFeed(bool atom, Uri? baseAddress, FeedAuthor? feedAuthor)
{
    public static Feed? Read(string text, Uri? address, int maxDepth)
    {
        if (new LenientParser(text, maxDepth).Parse() is not { } root)
        {
            return null;
        }

        var channel = root["channel"] ?? root;
        var entries = ItemsUnder(root).ToList();

        // Without items, only its place at the start of a document shows that it is a feed and not a mention of one.
        var before = text[..root.TagStart].TrimStart();
        if (
            entries.Count == 0
            && ((root.Name == "rdf" && channel == root) || before is [not '<', ..] || FeedLinks.IsPage(before))
        )
        {
            return null;
        }

        var home = Alternates(channel)
            .Select(link => Links.Resolve(link.Written, link.Element.Base(address)))
            .FirstOrDefault(link => link is not null);
        var self = Related(channel, "self")
            .Select(link => Links.Resolve(link.Attribute("href"), link.Base(address)))
            .FirstOrDefault();

        // Atom resolves against the document. RSS has no rule, and its writers mean their site, wherever the feed is hosted.
        var atom = root.Name == "feed";
        var baseAddress = (atom || home?.Authority == address?.Authority ? address : home) ?? address ?? home;
        var reader = new XmlFeed(atom, baseAddress, atom ? Author(channel, baseAddress) : null);
        var icon = channel.Text("icon", "atom:icon", "webfeeds:icon", "logo", "atom:logo")
            ?? channel["image"]?.Text("url")
            ?? root["image"]?.Text("url")
            ?? channel["itunes:image"]?.Attribute("href");
        return new Feed(
            reader.Title(channel),
            [.. entries.Where(entry => entry.IsWhole).Select(reader.Item).Where(item => !item.IsEmpty)]
        )
        {
            Home = home,
            Self = self,
            Next = Related(channel, "next")
                .Concat(Related(channel, "prev-archive"))
                .Select(link => Links.Resolve(link.Attribute("href"), link.Base(address)))
                .FirstOrDefault(),
            Icon = Links.Resolve(icon, channel.Base(baseAddress)),
            Language = FeedText.Language(channel.Text("language", "dc:language") ?? channel.Inherited("xml:lang")),
            IsCutOff = !channel.IsWhole,
        };
    }

    /// <summary>The Atom links with this relation.</summary>
    public static IEnumerable<Element> Related(Element owner, string relation) =>
        owner
            .All("link", "atom:link")
            .Where(link =>
                link.Attribute("href") is not null
                && (link.Attribute("rel") ?? "alternate")
                    .Split('/')[^1]
                    .Equals(relation, StringComparison.OrdinalIgnoreCase)
            );

    private static IEnumerable<Element> ItemsUnder(Element parent) =>
        parent.Children.SelectMany(child =>
            child.Name is "item" or "entry" or "atom:entry" ? [child] : ItemsUnder(child)
        );

    /// <summary>The links to the page itself, best first.</summary>
    private static IEnumerable<(Element Element, string Written)> Alternates(Element owner) =>
        owner
            .All("link", "atom:link")
            .Select(link =>
                (Element: link, Written: link.Content().Trim().Replace("&amp;", "&", StringComparison.Ordinal))
            )
            .Where(link => link.Written.Length > 0 && link.Element.Attribute("href") is null)
            .Concat(
                Related(owner, "alternate")
                    .OrderBy(link =>
                        link.Attribute("type")?.Contains("html", StringComparison.OrdinalIgnoreCase) == false
                    )
                    .Select(link => (link, link.Attribute("href")!))
            );

    private static FeedAuthor? Author(Element? owner, Uri? baseAddress) =>
        owner
            ?.All("dc:creator", "author", "atom:author", "itunes:author", "dc:author")
            .Select(person => new FeedAuthor(
                FeedText.Person(
                    person.Text("name", "atom:name", "email", "atom:email")
                        ?? (person.All("name", "email", "uri").Any() ? null : person.Content())
                ),
                Links.Resolve(person.Text("uri", "url", "atom:uri"), person.Base(baseAddress)),
                Links.Resolve(
                    person["gd:image"]?.Attribute("src")
                        ?? Related(person, "avatar").FirstOrDefault()?.Attribute("href"),
                    person.Base(baseAddress)
                )
            ))
            .FirstOrDefault(author => author.Name is not null);

    /// <summary>An Atom text's content, and its type as <c>text</c>, <c>html</c>, something else, or null if not given.</summary>
    private static (string Content, string? Type) Typed(Element element)
    {
        var type = element.Attribute("type")?.ToLowerInvariant();
        var mode = element.Attribute("mode");
        var xhtml =
            type?.Contains("xhtml", StringComparison.Ordinal) == true
            && mode is null or "xml"
            && element.Children.Count > 0;

        // The div around XHTML content is only a wrapper.
        var wrapped =
            xhtml
            && element.Children is [{ Name: var name }]
            && (name == "div" || name.EndsWith(":div", StringComparison.Ordinal));
        var content = (wrapped ? element.Children[0] : element).Content(xhtml);
        if (mode == "base64" && Base64.IsValid(content))
        {
            content = Encoding.UTF8.GetString(Convert.FromBase64String(content));
        }

        return (
            content,
            type is "text/plain" or "plain" ? "text"
            : type?.Contains("html", StringComparison.Ordinal) == true ? "html"
            : type
        );
    }

    private FeedItem Item(Element item)
    {
        var guid = item["guid"];
        var id = item.Text("guid", "id", "atom:id") ?? item.Attribute("about") ?? item.Text("dc:identifier");
        var (link, written) = Alternates(item)
            .Select(link => (Address: Links.Resolve(link.Written, link.Element.Base(baseAddress)), link.Written))
            .FirstOrDefault(link => link.Address is not null);
        link ??= "false".Equals(guid?.Attribute("ispermalink"), StringComparison.OrdinalIgnoreCase)
            ? null
            : WebAddress.Parse(id);
        link ??= Links.Resolve(item["content"]?.Attribute("src"), item.Base(baseAddress));
        return new FeedItem
        {
            Id = id,
            WrittenLink = written ?? Alternates(item).FirstOrDefault().Written,
            Link = link,
            Title = Title(item),
            Body = Body(item, link),
            Date = item.All(
                    "pubdate",
                    "published",
                    "atom:published",
                    "issued",
                    "dc:date",
                    "dc:issued",
                    "dc:created",
                    "created",
                    "updated",
                    "atom:updated",
                    "modified",
                    "dc:modified",
                    "date"
                )
                .Select(date => FeedDate.Parse(date.Content().Trim()))
                .FirstOrDefault(date => date is not null),
            Author = Author(item, baseAddress) ?? Author(item["source"], baseAddress) ?? feedAuthor,
            Language = FeedText.Language(item.Text("dc:language") ?? (item["content"] ?? item).Inherited("xml:lang")),
            Tags =
            [
                .. item.All("category", "atom:category", "dc:subject")
                    .Where(tag => tag.Attribute("scheme")?.EndsWith("#kind", StringComparison.Ordinal) != true)
                    .Select(tag =>
                        FeedText.LineOfMarkup(tag.Attribute("label") ?? tag.Attribute("term") ?? tag.Content())
                    )
                    .OfType<string>(),
            ],
            Media = XmlMedia.Of(item, item.Base(baseAddress)),
        };
    }

    private string? Title(Element owner) =>
        owner
            .All("title", "atom:title", "dc:title", "media:title", "itunes:title")
            .Select(Typed)
            .Select(title =>
                atom && title.Type == "text" ? FeedText.Line(title.Content) : FeedText.LineOfMarkup(title.Content)
            )
            .FirstOrDefault(title => title is not null);

    private FeedBody? Body(Element item, Uri? link) =>
        item.All(
                "content:encoded",
                "content",
                "atom:content",
                "xhtml:body",
                "description",
                "summary",
                "atom:summary",
                "dc:description",
                "itunes:summary",
                "media:description"
            )
            .Concat(item.All("media:group").SelectMany(group => group.All("media:description")))
            .Select(element =>
            {
                // Without xml:base, relative addresses were written for the article's own page.
                var bodyBase = element.Inherited("xml:base") is null ? link ?? baseAddress : element.Base(baseAddress);
                return Typed(element) switch
                {
                    (var content, "html") => FeedBodies.Html(content, bodyBase),
                    (var content, "text") when element.Children.Count == 0 => FeedBodies.Plain(content),
                    (var content, var type)
                        when type?.Contains('/') != true || type.StartsWith("text/", StringComparison.Ordinal) =>
                        FeedBodies.Guess(content, bodyBase),
                    _ => null,
                };
            })
            .FirstOrDefault(body => body is not null);
}
