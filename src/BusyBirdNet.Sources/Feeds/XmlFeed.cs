using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>
/// Reads RSS 0.9x, 1.0 and 2.0, and Atom 0.3 and 1.0. One reader serves all, as real feeds mix their elements.
/// </summary>
internal sealed class XmlFeed(
    bool isAtom,
    Uri? baseAddress,
    IReadOnlyList<FeedAuthor> feedAuthors,
    string? feedLanguage
)
{
    // Each list of elements is in order of preference.
    private static readonly string[] TitleElements = ["title", "atom:title", "dc:title", "media:title", "itunes:title"];

    private static readonly string[] AuthorElements =
    [
        "dc:creator",
        "author",
        "atom:author",
        "itunes:author",
        "dc:author",
    ];

    private static readonly string[] DateElements =
    [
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
        "date",
    ];

    private static readonly string[] BodyElements =
    [
        "content:encoded",
        "content",
        "atom:content",
        "xhtml:body",
        "description",
        "summary",
        "atom:summary",
        "dc:description",
        "itunes:summary",
        "media:description",
    ];

    /// <summary>Returns null if the text is not an XML feed.</summary>
    public static Feed? Read(string text, Uri? address, int maxDepth)
    {
        if (new LenientParser(text, maxDepth).Parse() is not { } root)
        {
            return null;
        }

        var channel = root["channel"] ?? root;
        var entries = FindEntries(root).ToList();
        if (entries.Count == 0 && !IsEmptyFeed(text, root, channel))
        {
            return null;
        }

        var home = XmlLinks.FindPageLink(channel, address).Address;
        var self = XmlLinks.FindAddress(channel, address, "self");
        var isAtom = root.Name == "feed";
        var baseAddress = ChooseBaseAddress(isAtom, address, home);
        var language = FeedText.Language(channel.Text("language", "dc:language") ?? channel.Inherited("xml:lang"));
        var feedAuthors = isAtom ? ReadAuthors(channel, baseAddress) : null;
        var reader = new XmlFeed(isAtom, baseAddress, feedAuthors ?? [], language);
        var icon = FindIcon(root, channel);
        var items = entries.Where(entry => entry.IsComplete).Select(reader.ReadItem).Where(item => !item.IsEmpty);
        return new Feed(reader.ReadTitle(channel).Shown, [.. items])
        {
            Home = home,
            Self = self,
            Next = XmlLinks.FindAddress(channel, address, "next", fallback: "prev-archive"),
            Icon = Links.Resolve(icon, channel.Base(baseAddress)),
            Language = language,
            IsCutOff = !channel.IsComplete,
        };
    }

    private static IEnumerable<Element> FindEntries(Element parent) =>
        parent.Children.SelectMany(child =>
            child.Name is "item" or "entry" or "atom:entry" ? [child] : FindEntries(child)
        );

    // Without items, only its place at the start of a document tells a feed from a mention of one.
    private static bool IsEmptyFeed(string text, Element root, Element channel)
    {
        var isOtherRdf = root.Name == "rdf" && channel == root;
        var before = text[..root.TagStart].TrimStart();
        var followsText = before.Length > 0 && before[0] != '<';
        return !isOtherRdf && !followsText && !FeedLinks.IsPage(before);
    }

    // Atom resolves against the document. RSS has no rule, and its writers mean their site, wherever the feed is.
    private static Uri? ChooseBaseAddress(bool isAtom, Uri? address, Uri? home)
    {
        var prefersDocument = isAtom || home?.Authority == address?.Authority;
        return prefersDocument ? address ?? home : home ?? address;
    }

    private static string? FindIcon(Element root, Element channel) =>
        channel.Text("icon", "atom:icon", "webfeeds:icon", "logo", "atom:logo")
        ?? channel["image"]?.Text("url")
        ?? root["image"]?.Text("url")
        ?? channel["itunes:image"]?.Attribute("href");

    /// <summary>Null if there is none. Elements of different kinds name the same people, so one kind counts.</summary>
    private static List<FeedAuthor>? ReadAuthors(Element? owner, Uri? baseAddress)
    {
        var kinds = owner
            ?.All(AuthorElements)
            .GroupBy(person => person.Name, person => ReadPerson(person, baseAddress));
        var named = kinds?.Select(people => people.Where(author => author.Name is not null).ToList());
        return named?.FirstOrDefault(people => people.Count > 0);
    }

    private static FeedAuthor ReadPerson(Element person, Uri? baseAddress)
    {
        // Atom gives a person's parts as children. RSS has only the element's text.
        var name = person.Text("name", "atom:name", "email", "atom:email");
        if (name is null && !person.All("name", "email", "uri").Any())
        {
            name = person.Content();
        }

        var page = person.Text("uri", "url", "atom:uri");
        var avatar = person["gd:image"]?.Attribute("src");
        avatar ??= XmlLinks.WithRelation(person, "avatar").FirstOrDefault()?.Attribute("href");
        var personBase = person.Base(baseAddress);
        return new FeedAuthor(
            FeedText.PersonName(name),
            Links.Resolve(page, personBase),
            Links.Resolve(avatar, personBase)
        );
    }

    private static Uri? IdAsLink(Element item, string? id)
    {
        var isPermalink = item["guid"]?.Attribute("ispermalink");
        return "false".Equals(isPermalink, StringComparison.OrdinalIgnoreCase) ? null : WebAddress.Parse(id);
    }

    private static List<string> ReadTags(Element item)
    {
        var tags = new List<string>();
        foreach (var category in item.All("category", "atom:category", "dc:subject"))
        {
            // Google's feeds give the kind of an entry, such as "post", as a category.
            if (category.Attribute("scheme")?.EndsWith("#kind", StringComparison.Ordinal) == true)
            {
                continue;
            }

            var written = category.Attribute("label") ?? category.Attribute("term") ?? category.Content();
            if (FeedText.LineOfMarkup(written) is { } tag)
            {
                tags.Add(tag);
            }
        }

        return tags;
    }

    private FeedItem ReadItem(Element item)
    {
        var id = item.Text("guid", "id", "atom:id") ?? item.Attribute("about") ?? item.Text("dc:identifier");
        var (link, writtenLink) = XmlLinks.FindPageLink(item, baseAddress);
        link ??= IdAsLink(item, id);
        link ??= Links.Resolve(item["content"]?.Attribute("src"), item.Base(baseAddress));
        var (title, keyTitle) = ReadTitle(item);
        var (time, isUpdate) = ReadTime(item);
        return new FeedItem
        {
            Id = id,
            WrittenLink = writtenLink,
            Link = link,
            Title = title,
            KeyTitle = keyTitle,
            Body = FindBody(item, link),
            Time = time,
            IsDatedByUpdate = isUpdate,
            Authors = ReadAuthors(item, baseAddress) ?? ReadAuthors(item["source"], baseAddress) ?? feedAuthors,
            Comments = XmlLinks.FindComments(item, baseAddress),
            Language = FeedText.Language(item.Text("dc:language") ?? (item["content"] ?? item).Inherited("xml:lang")),
            Tags = ReadTags(item),
            Media = XmlMedia.Read(item, item.Base(baseAddress)),
            Magnets = XmlMedia.ReadMagnets(item),
        };
    }

    private (FeedTime? Time, bool IsUpdate) ReadTime(Element item)
    {
        foreach (var element in item.All(DateElements))
        {
            if (FeedTime.Read(element.Content().Trim(), feedLanguage) is { } time)
            {
                return (time, element.Name is "updated" or "atom:updated" or "modified" or "dc:modified");
            }
        }

        return default;
    }

    private (string? Shown, string? ForKey) ReadTitle(Element owner)
    {
        foreach (var element in owner.All(TitleElements))
        {
            var text = TypedText.Read(element);
            var isPlain = isAtom && text.IsPlainText;
            var title = isPlain ? FeedText.Line(text.Content) : FeedText.LineOfMarkup(text.Content);
            if (title is not null)
            {
                return (title, isPlain ? null : FeedText.LineWithoutFormulas(text.Content));
            }
        }

        return default;
    }

    private FeedBody? FindBody(Element item, Uri? link)
    {
        var groupDescriptions = item.All("media:group").SelectMany(group => group.All("media:description"));
        var candidates = item.All(BodyElements).Concat(groupDescriptions);
        return candidates.Select(element => ReadBody(element, link)).FirstOrDefault(body => body is not null);
    }

    private FeedBody? ReadBody(Element element, Uri? link)
    {
        // Without xml:base, relative addresses were written for the article's own page.
        var bodyBase = element.Inherited("xml:base") is null ? link ?? baseAddress : element.Base(baseAddress);
        var text = TypedText.Read(element);
        if (text.IsHtml)
        {
            return FeedBodies.FromHtml(text.Content, bodyBase);
        }

        if (text.IsPlainText && element.Children.Count == 0)
        {
            return FeedBodies.FromText(text.Content);
        }

        return text.IsOtherMedia ? null : FeedBodies.FromTextOrHtml(text.Content, bodyBase);
    }
}
