using System.Text;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>The sanitiser that all HTML from outside passes before it is stored or rendered. Thread-safe.</summary>
public static class SafeHtml
{
    private const int MaxPasses = 5;

    // Markup shrinks as its styles and classes go, so more is read than may be written.
    private const int InputPerOutput = 2;

    /// <summary>
    /// Balanced HTML that runs nothing and stays inside whatever holds it. Cleaning it again changes nothing. If it
    /// had to be cut short, it ends in an ellipsis.
    /// </summary>
    /// <param name="baseAddress">What relative addresses are resolved against; without it they are dropped.</param>
    public static string Clean(string html, Uri? baseAddress)
    {
        var (clean, isCut) = Fit(html, new HtmlOptions(baseAddress));
        return isCut ? clean + "…" : clean;
    }

    /// <summary>As <see cref="Clean"/>, but it is for the caller to say that the end is missing.</summary>
    public static (string Html, bool IsCut) Fit(string html, HtmlOptions options)
    {
        var result = CleanUntilStable(html, options);
        return (result.Html, result.IsCut);
    }

    /// <summary>As <see cref="Clean"/>, with the plain text and the pictures of the result.</summary>
    /// <param name="omittedClass">Elements of this class are left out with their content.</param>
    public static Article Read(string html, Uri? baseAddress, string? omittedClass = null) =>
        ReadWith(html, new HtmlOptions(baseAddress) { OmittedClass = omittedClass });

    /// <summary>As <see cref="Fit"/>, with the plain text and the pictures of the result.</summary>
    public static Article ReadWith(string html, HtmlOptions options)
    {
        var result = CleanUntilStable(html, options);
        var (text, anchors) = PlainTextWriter.Write(result.Root);
        var pictures = Images
            .FindPictures(result.Root)
            .Select(Images.Describe)
            .Where(picture => !EmbeddedImages.IsEmbedded(picture.Url) && !result.Decorations.Contains(picture.Url))
            .DistinctBy(picture => picture.Url);
        return new Article(result.Html, text, [.. pictures]) { Anchors = anchors, IsCut = result.IsCut };
    }

    // Taking a tag away can leave a tree that a browser would build differently from its markup, as with a link in a
    // link. Only markup that is tidy, or comes back unchanged, is known to mean what was checked.
    private static Result CleanUntilStable(string html, HtmlOptions options)
    {
        if (html.Length > options.MaxLength)
        {
            html = EmbeddedImages.RemoveLarge(html);
        }

        var maxInputLength = InputPerOutput * options.MaxLength;
        var isCut = html.Length > maxInputLength;
        html = Excerpt.Start(html, maxInputLength);

        var decorations = new HashSet<string>();
        for (var pass = 1; ; pass++)
        {
            // AngleSharp takes U+FFFF for the end of the text.
            html = html.Replace('\uFFFF', '\uFFFD');
            var parsed = Parse(html);

            // Captions and footnotes are added after the cut, and must not cause another in the next pass.
            var passOptions = pass == 1 ? options : options with { MaxLength = maxInputLength };
            var (root, isTrimmed) = ArticleBuilder.Build(parsed.Root, passOptions, decorations);
            isCut |= parsed.IsCut || isTrimmed;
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
                return new Result(clean, root, isCut, decorations);
            }

            html = clean;
        }
    }

    private static (Tag Root, bool IsCut) Parse(string html) =>
        TidyMarkup.Parse(html) is { } tidy ? (tidy, false) : BoundedParser.Parse(html);

    private static void ReduceToText(Tag root)
    {
        var text = PlainTextWriter.Write(root).Text;
        root.Children.Clear();
        root.AddText(text);
    }

    // A parser reads a carriage return as a line feed, and drops a zero.
    private static bool ParsesBackUnchanged(Tag root, string markup) =>
        TidyMarkup.IsTidy(root) && !markup.AsSpan().ContainsAny('\r', '\0', '\uFFFF');

    /// <param name="Decorations">The addresses of the images that the original's classes or styles call icons.</param>
    private sealed record Result(string Html, Tag Root, bool IsCut, HashSet<string> Decorations);
}
