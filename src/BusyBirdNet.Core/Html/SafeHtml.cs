using System.Text;
using AngleSharp.Dom;
using Ganss.Xss;

namespace BusyBirdNet.Core.Html;

/// <summary>Sanitised HTML, with what it says and shows.</summary>
public sealed record Article(string Html, string Text, IReadOnlyList<Picture> Pictures)
{
    public IReadOnlyList<Anchor> Anchors { get; init; } = [];
}

/// <summary>A link, with the part of <see cref="Article.Text"/> that it covers.</summary>
public sealed record Anchor(string Url, int Start, int End);

public sealed record Picture(string Url, string? Alt);

/// <summary>The gate that all HTML from outside passes before it is stored or rendered. Thread-safe.</summary>
public static class SafeHtml
{
    private const int MaxPasses = 5;

    private static readonly HtmlSanitizer Sanitizer = AllowList.CreateSanitizer();

    /// <summary>Balanced HTML that runs nothing and stays inside whatever holds it. Cleaning it again changes nothing.</summary>
    /// <param name="baseAddress">What relative addresses are resolved against; without it they are dropped.</param>
    public static string Clean(string html, Uri? baseAddress) => Settle(html, baseAddress, null).Html;

    /// <summary>As <see cref="Clean"/>, with the plain text and the pictures of the result.</summary>
    /// <param name="omittedClass">Elements of this class are left out with their content.</param>
    public static Article Read(string html, Uri? baseAddress, string? omittedClass = null)
    {
        var (clean, root) = Settle(html, baseAddress, omittedClass);
        var (text, anchors) = PlainText.Of(root);
        return new Article(clean, text, [.. root.Descendants<IElement>().Select(Images.AsPicture).OfType<Picture>().DistinctBy(picture => picture.Url)]) { Anchors = anchors };
    }

    // Taking a tag away can leave a tree that a browser would build differently from its markup, as with a link in a
    // link. Only markup that comes back unchanged is known to mean what was checked. Clean input takes one pass.
    private static (string Html, IElement Root) Settle(string html, Uri? baseAddress, string? omittedClass)
    {
        for (var pass = 1; ; pass++)
        {
            var document = BoundedParser.Parse(html);
            var root = ArticleBuilder.Build(document, baseAddress, omittedClass);
            Sanitizer.SanitizeDom(document, root);
            if (pass == MaxPasses)
            {
                root.TextContent = PlainText.Of(root).Text;
            }

            var clean = WriteChildren(root, new StringBuilder()).ToString();
            if (clean == html || pass == MaxPasses)
            {
                return (clean, root);
            }

            html = clean;
        }
    }

    // AngleSharp's own writer takes time in the square of an element's children: 15 seconds for 100,000 lines.
    private static StringBuilder WriteChildren(IElement parent, StringBuilder html)
    {
        var formatter = HtmlFormatter.Instance;
        foreach (var node in parent.ChildNodes)
        {
            if (node is IText text)
            {
                // A parser drops the line break that follows <pre>.
                var guarded = parent.LocalName == "pre" && node == parent.FirstChild && text.Data.StartsWith('\n');
                html.Append(guarded ? "\n" : "").Append(formatter.Text(text));
            }
            else if (node is IElement element)
            {
                var isVoid = element.Flags.HasFlag(NodeFlags.SelfClosing);
                WriteChildren(element, html.Append(formatter.OpenTag(element, isVoid))).Append(formatter.CloseTag(element, isVoid));
            }
        }

        return html;
    }
}
