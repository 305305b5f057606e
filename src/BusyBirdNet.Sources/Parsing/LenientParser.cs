namespace BusyBirdNet.Sources.Parsing;

/// <summary>Builds a feed's elements from XML that need not be well-formed. It opens no file or connection.</summary>
internal sealed class LenientParser(string text, int maxDepth)
{
    private const int MaxElements = 2_000_000;
    private const int MaxNamespaceLength = 199;

    // A namespace is matched by a part of its address, as feeds vary the scheme, the case and the last slash.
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

    private static readonly HashSet<string> FeedFields =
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

    // Unescaped HTML leaves these open by the hundred, which must not count as nesting.
    private static readonly HashSet<string> OftenUnclosed =
    [
        .. "a b br dd div dt font hr i img input li option p source span td th tr wbr".Split(' '),
    ];

    private readonly EntityDecoder entities = new();
    private readonly List<(Element Element, string Tag)> open = [];

    /// <summary>The prefix, with its colon, of the feed format's own elements, whose names go without it.</summary>
    private string formatPrefix = "";
    private int elementCount;

    public static SourceException TooDeep(int limit)
    {
        var setting = OutboundSettings.PathOf(nameof(OutboundSettings.MaxXmlDepth));
        return new($"The XML is nested deeper than the limit of {limit} levels ({setting}).");
    }

    /// <summary>Returns the feed's root element, wherever in the text it starts, or null.</summary>
    public Element? Parse()
    {
        using var tokens = XmlScanner.Scan(text, 0, text.Length).GetEnumerator();
        var root = FindRoot(tokens);
        while (root is { IsComplete: false } && tokens.MoveNext())
        {
            AddToTree(tokens.Current);
        }

        return root;
    }

    private static string LocalName(string tag) => tag[(tag.IndexOf(':') + 1)..];

    private static void SkipToEndTag(IEnumerator<XmlToken> tokens, string tag)
    {
        while (tokens.MoveNext())
        {
            var name = tokens.Current.Name.ToLowerInvariant();
            if (tokens.Current.Kind == TokenKind.EndTag && name == tag)
            {
                return;
            }
        }
    }

    private static string? FindUsualPrefix(string? namespaceUri)
    {
        if (namespaceUri is null || namespaceUri.Length > MaxNamespaceLength)
        {
            return null;
        }

        foreach (var (part, prefix) in Namespaces)
        {
            if (namespaceUri.Contains(part, StringComparison.OrdinalIgnoreCase))
            {
                return prefix;
            }
        }

        return null;
    }

    // A field that was never closed has swallowed the fields after it, which belong to its parent.
    private static void MoveSwallowedFields(Element unclosed, Element parent)
    {
        var children = unclosed.Children;
        var first = children.FindIndex(child => FeedFields.Contains(child.Name) || child.Name.Contains(':'));
        if (first >= 0)
        {
            unclosed.ContentEnd = children[first].TagStart;
            parent.Children.AddRange(children[first..]);
            children.RemoveRange(first, children.Count - first);
        }
    }

    /// <summary>Reads up to the root's start tag, and takes in the entity declarations on the way.</summary>
    private Element? FindRoot(IEnumerator<XmlToken> tokens)
    {
        while (tokens.MoveNext())
        {
            var token = tokens.Current;
            var tag = token.Name.ToLowerInvariant();
            if (token.Kind == TokenKind.EntityDeclaration)
            {
                entities.Declare(text[token.Start..token.End]);
            }
            else if (token.StartsElement && LocalName(tag) is "rss" or "feed" or "rdf" or "channel")
            {
                return OpenRoot(token, tag);
            }
            else if (token.Kind == TokenKind.StartTag && tag is "script" or "textarea" or "pre" or "code")
            {
                // A web page may show or hold a feed as an example.
                SkipToEndTag(tokens, tag);
            }
        }

        return null;
    }

    private Element OpenRoot(XmlToken token, string tag)
    {
        var root = OpenElement(token, tag);
        var localName = LocalName(tag);
        formatPrefix = localName == "feed" ? "atom:" : root.Name[..(root.Name.IndexOf(':') + 1)];
        root.Name = localName;
        return root;
    }

    private void AddToTree(XmlToken token)
    {
        var tag = token.Name.ToLowerInvariant();
        if (token.Kind == TokenKind.EndTag)
        {
            CloseElement(tag, token.Start);
        }
        else if (token.StartsElement)
        {
            // Items do not nest, so a new item ends one whose end tag is missing.
            if (tag is "item" or "entry")
            {
                CloseElement(tag, token.Start);
            }

            OpenElement(token, tag);
        }
    }

    private Element OpenElement(XmlToken token, string tag)
    {
        elementCount++;
        if (elementCount > MaxElements)
        {
            throw new SourceException(
                $"The feed has more than the limit of {MaxElements / 1_000_000} million elements."
            );
        }

        var parent = open.Count > 0 ? open[^1].Element : null;
        var element = new Element(text, entities, parent, ReadAttributes(token), contentStart: token.End)
        {
            TagStart = token.Start,
            ContentEnd = token.End,
            IsComplete = token.Kind == TokenKind.SelfClosingTag,
        };
        element.Name = NormaliseName(element, tag);
        parent?.Children.Add(element);

        var isLikelyUnclosed = open.Count >= maxDepth / 2 && OftenUnclosed.Contains(tag);
        if (token.Kind == TokenKind.StartTag && !isLikelyUnclosed)
        {
            if (open.Count >= maxDepth)
            {
                throw TooDeep(maxDepth);
            }

            open.Add((element, tag));
        }

        return element;
    }

    /// <summary>Names lose their prefix, except for those such as <c>xml:base</c> and <c>xmlns:dc</c>.</summary>
    private Dictionary<string, string>? ReadAttributes(XmlToken token)
    {
        Dictionary<string, string>? attributes = null;
        foreach (var (name, value) in XmlScanner.ReadAttributes(text, token))
        {
            var key = name.StartsWith("xml", StringComparison.Ordinal) ? name : LocalName(name);
            attributes ??= [];
            attributes.TryAdd(key, entities.Decode(value));
        }

        return attributes;
    }

    private string NormaliseName(Element element, string tag)
    {
        var writtenPrefix = tag[..Math.Max(0, tag.IndexOf(':'))];
        var namespaceUri = element.Inherited(writtenPrefix.Length == 0 ? "xmlns" : "xmlns:" + writtenPrefix);

        // A prefix that is undeclared, or bound to an unknown namespace, is kept as written.
        var prefix = FindUsualPrefix(namespaceUri) ?? writtenPrefix;
        return prefix.Length == 0 || prefix + ":" == formatPrefix ? LocalName(tag) : $"{prefix}:{LocalName(tag)}";
    }

    /// <summary>Closes the innermost open element with this tag, if any, and all that are open inside it.</summary>
    private void CloseElement(string tag, int position)
    {
        var index = open.FindLastIndex(entry => entry.Tag == tag);
        if (index < 0)
        {
            return;
        }

        while (open.Count > index)
        {
            var element = open[^1].Element;
            open.RemoveAt(open.Count - 1);
            element.ContentEnd = position;
            element.IsComplete = true;

            var lacksEndTag = open.Count > index;
            if (lacksEndTag && element.Name is not ("item" or "entry" or "channel"))
            {
                MoveSwallowedFields(element, parent: open[^1].Element);
            }
        }
    }
}
