using System.Net;
using System.Text;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>An element of a feed. Its content is read from the document when asked for, however it is nested.</summary>
internal sealed class Element(
    string document,
    EntityDecoder entities,
    Element? parent,
    Dictionary<string, string>? attributes,
    int contentStart
)
{
    private static readonly string[] VoidTags = ["br", "hr", "img", "wbr", "source", "col", "embed"];

    /// <summary>In lower case, with the usual prefix of its namespace. The format's own elements have none.</summary>
    public string Name { get; set; } = "";

    public List<Element> Children { get; } = [];

    public int TagStart { get; init; }

    public int ContentEnd { get; set; }

    /// <summary>False if the document ends inside this element.</summary>
    public bool IsComplete { get; set; }

    /// <summary>The first child with this name.</summary>
    public Element? this[string name] => Children.Find(child => child.Name == name);

    /// <summary>The children with these names, in the order of the names.</summary>
    public IEnumerable<Element> All(params ReadOnlySpan<string> names)
    {
        List<Element>? found = null;
        foreach (var name in names)
        {
            foreach (var child in Children)
            {
                if (child.Name == name)
                {
                    found ??= [];
                    found.Add(child);
                }
            }
        }

        return found ?? Enumerable.Empty<Element>();
    }

    /// <summary>The text of the first child with one of these names that has any.</summary>
    public string? Text(params ReadOnlySpan<string> names) =>
        All(names).Select(child => child.Content().Trim()).FirstOrDefault(text => text.Length > 0);

    /// <summary>The trimmed value, or null if the attribute is absent or blank.</summary>
    public string? Attribute(string name)
    {
        var value = attributes?.GetValueOrDefault(name)?.Trim();
        return string.IsNullOrEmpty(value) ? null : value;
    }

    /// <summary>The attribute here or on the nearest ancestor that has it.</summary>
    public string? Inherited(string name) => Attribute(name) ?? parent?.Inherited(name);

    /// <summary>The address that <c>xml:base</c> gives here, starting from <paramref name="outer"/>.</summary>
    public Uri? Base(Uri? outer)
    {
        outer = parent is null ? outer : parent.Base(outer);
        return Links.Resolve(Attribute("xml:base"), outer) ?? outer;
    }

    /// <summary>The text with its references resolved or, if there are tags in it, the HTML that they make.</summary>
    /// <param name="isXhtml">The content is markup even without tags, and its CDATA is text.</param>
    public string Content(bool isXhtml = false)
    {
        var isMarkup = isXhtml || Children.Count > 0;
        var raw = document.AsSpan(contentStart..ContentEnd);
        if (!isMarkup && !raw.Contains('<'))
        {
            return entities.Decode(raw);
        }

        var content = new StringBuilder();
        foreach (var token in XmlScanner.Scan(document, contentStart, ContentEnd))
        {
            var written = document[token.Start..token.End];
            content.Append(isMarkup ? ToHtml(token, written, isXhtml) : ToText(token, written));
        }

        return content.ToString();
    }

    // HTML knows no prefixes, and would take <script/> to hold the rest of the article.
    private static string ToHtmlTag(XmlToken tag, string written, bool isXhtml)
    {
        var name = isXhtml ? tag.Name[(tag.Name.IndexOf(':') + 1)..] : tag.Name;
        var isVoid = VoidTags.Contains(name, StringComparer.OrdinalIgnoreCase);
        if (tag.Kind == TokenKind.EndTag)
        {
            return isVoid ? "" : $"</{name}>";
        }

        var afterName = written[("<".Length + tag.Name.Length)..];
        if (tag.Kind == TokenKind.SelfClosingTag && !isVoid)
        {
            var tagAttributes = afterName[..^"/>".Length];
            return $"<{name}{tagAttributes}></{name}>";
        }

        return $"<{name}{afterName}";
    }

    private string ToText(XmlToken token, string written) =>
        token.Kind switch
        {
            TokenKind.Text => entities.Decode(written),
            TokenKind.CData => written,
            _ => "",
        };

    private string ToHtml(XmlToken token, string written, bool isXhtml)
    {
        return token.Kind switch
        {
            TokenKind.Text => entities.ExpandDeclared(written),
            TokenKind.CData => isXhtml ? WebUtility.HtmlEncode(written) : written,
            TokenKind.EntityDeclaration => "",
            _ => ToHtmlTag(token, entities.ExpandDeclared(written), isXhtml),
        };
    }
}
