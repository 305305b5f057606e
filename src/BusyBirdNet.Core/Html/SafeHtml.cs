using System.Text;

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

    /// <summary>Balanced HTML that runs nothing and stays inside whatever holds it. Cleaning it again changes nothing.</summary>
    /// <param name="baseAddress">What relative addresses are resolved against; without it they are dropped.</param>
    public static string Clean(string html, Uri? baseAddress) => Settle(html, baseAddress, null).Html;

    /// <summary>As <see cref="Clean"/>, with the plain text and the pictures of the result.</summary>
    /// <param name="omittedClass">Elements of this class are left out with their content.</param>
    public static Article Read(string html, Uri? baseAddress, string? omittedClass = null)
    {
        var (clean, root) = Settle(html, baseAddress, omittedClass);
        var (text, anchors) = PlainText.Of(root);
        return new Article(clean, text, [.. Images.Pictures(root, []).DistinctBy(picture => picture.Url)])
        {
            Anchors = anchors,
        };
    }

    // Taking a tag away can leave a tree that a browser would build differently from its markup, as with a link in a
    // link. Only markup that is tidy, or comes back unchanged, is known to mean what was checked.
    private static (string Html, Tag Root) Settle(string html, Uri? baseAddress, string? omittedClass)
    {
        for (var pass = 1; ; pass++)
        {
            // AngleSharp takes U+FFFF for the end of the text.
            html = html.Replace('\uFFFF', '\uFFFD');
            var root = ArticleBuilder.Build(
                TidyMarkup.Parse(html) ?? BoundedParser.Parse(html),
                baseAddress,
                omittedClass
            );
            if (pass == MaxPasses)
            {
                var words = PlainText.Of(root).Text;
                root.Children.Clear();
                root.AddText(words);
            }

            // A parser reads a carriage return as a line feed, and drops a zero.
            var clean = HtmlWriter.WriteChildren(root, new StringBuilder(html.Length + 256)).ToString();
            if (
                clean == html
                || pass == MaxPasses
                || (TidyMarkup.Holds(root) && !clean.AsSpan().ContainsAny('\r', '\0', '\uFFFF'))
            )
            {
                return (clean, root);
            }

            html = clean;
        }
    }
}
