namespace BusyBirdNet.Sources.Parsing;

/// <summary>Builds the elements of a feed from text that need not be well-formed. It opens no file and no connection.</summary>
internal sealed class LenientParser(string text, int maxDepth)
{
    private const int MaxElements = 2_000_000;

    // Matched by part, as feeds vary the scheme, the case and the last slash.
    private static readonly (string Part, string Prefix)[] Namespaces =
    [
        ("w3.org/2005/atom", "atom"),
        ("purl.org/atom/ns", "atom"),
        ("purl.org/dc/elements", "dc"),
        ("purl.org/dc/terms", "dc"),
        ("modules/content", "content"),
        ("search.yahoo.com/mrss", "media"),
        ("rssboard.org/media-rss", "media"),
        ("itunes.com/dtds", "itunes"),
        ("22-rdf-syntax", "rdf"),
        ("purl.org/rss/1.0/modules", "module"),
        ("purl.org/rss/1.0", ""),
        ("netscape.com/rdf", ""),
        ("userland.com/rss", ""),
    ];

    private static readonly HashSet<string> Fields =
    [
        "title",
        "link",
        "description",
        "guid",
        "id",
        "pubdate",
        "published",
        "updated",
        "author",
        "category",
        "enclosure",
        "content",
        "summary",
        "item",
        "entry",
    ];

    // Unescaped HTML leaves these open by the hundred, which is not depth.
    private static readonly HashSet<string> OftenUnclosed =
    [
        .. "a b br dd div dt font hr i img input li option p source span td th tr wbr".Split(' '),
    ];

    private readonly EntityDecoder entities = new();
    private readonly List<(Element Element, string Tag)> open = [];
    private string ownPrefix = "";
    private int elements;

    /// <summary>The feed's root element, wherever in the text it starts, or null.</summary>
    public Element? Parse()
    {
        Element? root = null;
        string? skipTo = null;
        foreach (var token in XmlScanner.Scan(text, 0, text.Length))
        {
            var tag = token.Name.ToLowerInvariant();
            if (root is not null)
            {
                Take(token, tag);
            }
            else if (skipTo is not null)
            {
                skipTo = token.Kind == TokenKind.Close && tag == skipTo ? null : skipTo;
            }
            else if (token.Kind == TokenKind.Entity)
            {
                entities.Declare(text[token.Start..token.End]);
            }
            else if (
                token.Kind is TokenKind.Open or TokenKind.Empty
                && LocalName(tag) is "rss" or "feed" or "rdf" or "channel"
            )
            {
                root = Open(token, tag);
                ownPrefix = LocalName(tag) == "feed" ? "atom:" : root.Name[..(root.Name.IndexOf(':') + 1)];
                root.Name = LocalName(tag);
            }
            else if (token.Kind == TokenKind.Open && tag is "script" or "textarea" or "pre" or "code")
            {
                // A web page may show or hold a feed as an example.
                skipTo = tag;
            }

            if (root is { IsWhole: true })
            {
                break;
            }
        }

        return root;
    }

    public static SourceException TooDeep(int limit) =>
        new(
            $"The XML is nested deeper than the limit of {limit} levels ({OutboundSettings.PathOf(nameof(OutboundSettings.MaxXmlDepth))})."
        );

    private static string LocalName(string tag) => tag[(tag.IndexOf(':') + 1)..];

    private void Take(XmlToken token, string tag)
    {
        if (token.Kind == TokenKind.Close)
        {
            CloseDownTo(open.FindLastIndex(entry => entry.Tag == tag), token.Start);
        }
        else if (token.Kind is TokenKind.Open or TokenKind.Empty)
        {
            // Items do not nest, so a new one ends one whose end tag is missing.
            CloseDownTo(tag is "item" or "entry" ? open.FindLastIndex(entry => entry.Tag == tag) : -1, token.Start);
            Open(token, tag);
        }
    }

    private Element Open(XmlToken token, string tag)
    {
        if (++elements > MaxElements)
        {
            throw new SourceException(
                $"The feed has more than the limit of {MaxElements / 1_000_000} million elements."
            );
        }

        Dictionary<string, string>? attributes = null;
        foreach (var (name, value) in XmlScanner.Attributes(text, token))
        {
            (attributes ??= []).TryAdd(
                name.StartsWith("xml", StringComparison.Ordinal) ? name : LocalName(name),
                entities.Decode(value)
            );
        }

        var parent = open.Count > 0 ? open[^1].Element : null;
        var element = new Element(text, entities, parent, attributes, token.End)
        {
            TagStart = token.Start,
            ContentEnd = token.End,
            IsWhole = token.Kind == TokenKind.Empty,
        };
        element.Name = NameOf(element, tag);
        parent?.Children.Add(element);
        if (token.Kind == TokenKind.Open && !(open.Count >= maxDepth / 2 && OftenUnclosed.Contains(tag)))
        {
            open.Add(open.Count < maxDepth ? (element, tag) : throw TooDeep(maxDepth));
        }

        return element;
    }

    // A prefix that is undeclared, or bound to something unknown, is taken at its word.
    private string NameOf(Element element, string tag)
    {
        var written = tag[..Math.Max(0, tag.IndexOf(':'))];
        var uri = element.Inherited(written.Length == 0 ? "xmlns" : "xmlns:" + written) is { Length: < 200 } declared
            ? declared
            : "";
        var prefix = Array
            .Find(Namespaces, known => uri.Contains(known.Part, StringComparison.OrdinalIgnoreCase))
            .Prefix
            ?? written;
        return prefix.Length == 0 || prefix + ":" == ownPrefix ? LocalName(tag) : $"{prefix}:{LocalName(tag)}";
    }

    private void CloseDownTo(int index, int position)
    {
        while (index >= 0 && open.Count > index)
        {
            var element = open[^1].Element;
            open.RemoveAt(open.Count - 1);
            (element.ContentEnd, element.IsWhole) = (position, true);

            // A field that was never closed has swallowed the fields after it, and gives them back.
            if (
                open.Count > index
                && element.Name is not ("item" or "entry" or "channel")
                && element.Children.FindIndex(child => Fields.Contains(child.Name) || child.Name.Contains(':'))
                    is >= 0
                        and var first
            )
            {
                element.ContentEnd = element.Children[first].TagStart;
                open[^1].Element.Children.AddRange(element.Children[first..]);
                element.Children.RemoveRange(first, element.Children.Count - first);
            }
        }
    }
}
