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

    /// <summary>In lower case, with the usual prefix of its namespace, or none in the format's own.</summary>
    public string Name { get; set; } = "";

    public List<Element> Children { get; } = [];

    public int TagStart { get; init; }

    public int ContentEnd { get; set; }

    /// <summary>False if the document ends inside it.</summary>
    public bool IsWhole { get; set; }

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
                    (found ??= []).Add(child);
                }
            }
        }

        return found ?? Enumerable.Empty<Element>();
    }

    /// <summary>The first text that such a child has.</summary>
    public string? Text(params ReadOnlySpan<string> names) =>
        All(names).Select(child => child.Content().Trim()).FirstOrDefault(text => text.Length > 0);

    public string? Attribute(string name) =>
        attributes?.GetValueOrDefault(name)?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>The attribute here or on the nearest ancestor.</summary>
    public string? Inherited(string name) => Attribute(name) ?? parent?.Inherited(name);

    /// <summary>The address that <c>xml:base</c> gives here, starting from <paramref name="outer"/>.</summary>
    public Uri? Base(Uri? outer)
    {
        outer = parent is null ? outer : parent.Base(outer);
        return Links.Resolve(Attribute("xml:base"), outer) ?? outer;
    }

    /// <summary>The text with its references resolved or, if there are tags in it, the HTML that they make.</summary>
    /// <param name="xhtml">It is markup even without tags, and its CDATA is text.</param>
    public string Content(bool xhtml = false)
    {
        var markup = xhtml || Children.Count > 0;
        if (!markup && document.AsSpan(contentStart..ContentEnd) is var whole && !whole.Contains('<'))
        {
            return entities.Decode(whole);
        }

        var content = new StringBuilder();
        foreach (var token in XmlScanner.Scan(document, contentStart, ContentEnd))
        {
            var written = document[token.Start..token.End];
            content.Append(
                token.Kind switch
                {
                    TokenKind.Text => markup ? entities.Expand(written) : entities.Decode(written),
                    TokenKind.CData => xhtml ? WebUtility.HtmlEncode(written) : written,
                    _ when !markup || token.Kind == TokenKind.Entity => "",
                    _ => AsHtml(token, entities.Expand(written), xhtml),
                }
            );
        }

        return content.ToString();
    }

    // HTML knows no prefixes, and would take <script/> to hold the rest of the article.
    private static string AsHtml(XmlToken tag, string written, bool xhtml)
    {
        var name = xhtml ? tag.Name[(tag.Name.IndexOf(':') + 1)..] : tag.Name;
        var rest = written[(tag.Name.Length + (tag.Kind == TokenKind.Close ? 2 : 1))..];
        var isVoid = VoidTags.Contains(name, StringComparer.OrdinalIgnoreCase);
        return tag.Kind == TokenKind.Close
            ? isVoid
                ? ""
                : $"</{name}>"
            : tag.Kind == TokenKind.Empty && !isVoid
                ? $"<{name}{rest[..^2]}></{name}>"
                : $"<{name}{rest}";
    }
}
