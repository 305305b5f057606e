using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>The sanitiser that all HTML from outside passes before it is stored or rendered. Thread-safe.</summary>
public static class SafeHtml
{
    private const int MaxPasses = 5;

    /// <summary>
    /// Balanced HTML that runs nothing and stays inside whatever holds it. Cleaning it again changes nothing.
    /// </summary>
    /// <param name="baseAddress">What relative addresses are resolved against; without it they are dropped.</param>
    public static string Clean(string html, Uri? baseAddress) => CleanUntilStable(html, baseAddress, null).Html;

    /// <summary>As <see cref="Clean"/>, with the plain text and the pictures of the result.</summary>
    /// <param name="omittedClass">Elements of this class are left out with their content.</param>
    public static Article Read(string html, Uri? baseAddress, string? omittedClass = null)
    {
        var (clean, root) = CleanUntilStable(html, baseAddress, omittedClass);
        var (text, anchors) = PlainTextWriter.Write(root);
        var pictures = Images.FindPictures(root).DistinctBy(picture => picture.Url);
        return new Article(clean, text, [.. pictures]) { Anchors = anchors };
    }

    // Taking a tag away can leave a tree that a browser would build differently from its markup, as with a link in a
    // link. Only markup that is tidy, or comes back unchanged, is known to mean what was checked.
    private static (string Html, Tag Root) CleanUntilStable(string html, Uri? baseAddress, string? omittedClass)
    {
        for (var pass = 1; ; pass++)
        {
            // AngleSharp takes U+FFFF for the end of the text.
            html = html.Replace('\uFFFF', '\uFFFD');
            var parsed = TidyMarkup.Parse(html) ?? BoundedParser.Parse(html);
            var root = ArticleBuilder.Build(parsed, baseAddress, omittedClass);
            var isLastPass = pass == MaxPasses;
            if (isLastPass)
            {
                ReduceToText(root);
            }

            var output = new StringBuilder(html.Length + 256);
            HtmlWriter.WriteChildren(root, output);
            var clean = output.ToString();
            if (isLastPass || clean == html || ParsesBackUnchanged(root, clean))
            {
                return (clean, root);
            }

            html = clean;
        }
    }

    private static void ReduceToText(Tag root)
    {
        var text = PlainTextWriter.Write(root).Text;
        root.Children.Clear();
        root.AddText(text);
    }

    // A parser reads a carriage return as a line feed, and drops a zero.
    private static bool ParsesBackUnchanged(Tag root, string markup) =>
        TidyMarkup.IsTidy(root) && !markup.AsSpan().ContainsAny('\r', '\0', '\uFFFF');
}
