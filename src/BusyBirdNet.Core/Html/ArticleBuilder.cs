namespace BusyBirdNet.Core.Html;

/// <summary>
/// Copies a parsed fragment into the form that we show: absolute addresses, inert media, no page structure. Nothing
/// reaches the copy but text, names from the <see cref="AllowList"/>, and addresses that were checked.
/// </summary>
internal sealed class ArticleBuilder
{
    private const int MaxDepth = 100;

    private readonly HtmlOptions options;
    private readonly Footnotes footnotes;
    private readonly MediaCopier media;
    private Tag? lastAdded;
    private long resolvedLength;

    private ArticleBuilder(Tag body, HtmlOptions options, HashSet<string> decorations)
    {
        this.options = options;
        footnotes = new Footnotes(body, options.BaseAddress);
        media = new MediaCopier(this, decorations);
    }

    // A long base address makes every short link long, so the copy is given up before it is measured.
    private bool IsOverfull => resolvedLength > 2L * options.MaxLength;

    /// <param name="decorations">Gains the addresses of the images that the markup calls icons.</param>
    public static (Tag Root, bool IsCut) Build(Tag body, HtmlOptions options, HashSet<string> decorations)
    {
        var root = new Tag("div", null);
        var builder = new ArticleBuilder(body, options, decorations);
        builder.CopyChildren(body, root, depth: 0);

        var isCut = TreeTrimmer.Trim(root, options.MaxLength) || builder.IsOverfull;
        builder.footnotes.Connect(root, options.IdScope is null ? "bb-note-" : $"bb-note-{options.IdScope}-");
        Captions.Add(root, Images.FindPictures(root));
        return (root, isCut);
    }

    /// <summary>Adds an empty tag that has the original's plain attributes.</summary>
    public Tag AddCopy(string name, Tag original, Tag to)
    {
        var copy = to.AddTag(name);
        foreach (var (attribute, value) in original.Attributes)
        {
            if (AllowList.PlainAttributes.Contains(attribute))
            {
                copy.AddAttribute(attribute, value);
            }
        }

        footnotes.NoteCopy(original, copy);
        lastAdded = copy;
        return copy;
    }

    /// <summary>The web address that a link leads to, or null.</summary>
    public string? Resolve(string? link)
    {
        var address = EmbeddedImages.IsEmbedded(link) ? null : Links.Resolve(link, options.BaseAddress)?.AbsoluteUri;
        resolvedLength += address?.Length ?? 0;
        return address;
    }

    // A list item outside its list would close the list item that holds the article.
    private static string NameFor(Tag element, Tag parent) =>
        element.Name switch
        {
            "li" when parent.Name is not ("ul" or "ol") => "div",
            "dt" or "dd" when !HoldsDefinitions(parent) => "div",
            "menu" or "dir" => "ul",
            "tt" => "code",
            "strike" => "s",
            "xmp" or "listing" or "plaintext" => "pre",
            var name => AllowList.Sections.Contains(name) ? "div" : name,
        };

    private static bool HoldsDefinitions(Tag parent) =>
        parent.Name == "dl" || (parent.Name == "div" && parent.Parent?.Name == "dl");

    private static Tag? NextTag(List<object> nodes, int index)
    {
        var following = nodes.Skip(index + 1).Take(2);
        return following.FirstOrDefault(node => node is not string text || !string.IsNullOrWhiteSpace(text)) as Tag;
    }

    private void CopyChildren(Tag from, Tag to, int depth)
    {
        var nodes = from.Children;
        for (var index = 0; index < nodes.Count && !IsOverfull; index++)
        {
            if (nodes[index] is not Tag element)
            {
                to.AddText((string)nodes[index]);
                continue;
            }

            var isReplaced = element.Name == "img" && media.IsReplacedByFallback(element, NextTag(nodes, index));
            if (!isReplaced && !IsOmitted(element))
            {
                Copy(element, to, depth + 1);
            }
        }
    }

    private bool IsOmitted(Tag element) =>
        (AllowList.DroppedWithContent.Contains(element.Name) && !MathMarkup.IsTexScript(element))
        || (options.OmittedClass is not null && element.HasClass(options.OmittedClass))
        || MathMarkup.IsFallback(element);

    private void Copy(Tag element, Tag to, int depth)
    {
        if (depth > MaxDepth)
        {
            to.AddText(element.AllText());
            return;
        }

        var name = NameFor(element, to);
        switch (name)
        {
            case "img":
                media.CopyImage(element, to);
                break;
            case "iframe" or "embed":
                AddLinkToFrame(element, to);
                break;
            case "noscript" when IsFallbackOfShownImage(element, to):
                break;
            case "source":
                media.CopySource(element, to);
                break;
            case "audio" or "video":
                CopyChildren(element, media.AddPlayer(element, to), depth);
                break;
            case "a":
                CopyChildren(element, AddLink(element, to), depth);
                break;
            case "script":
                // Only TeX comes this far. It is shown as it was typed.
                to.AddTag("code").AddText(element.AllText());
                break;
            case var _ when AllowList.Tags.Contains(name):
                CopyChildren(element, AddCopy(name, element, to), depth);
                break;
            case var _ when MathMarkup.IsFormula(element):
                MathMarkup.CopyFormula(element, to);
                break;
            default:
                CopyChildren(element, Unwrap(element, to), depth);
                break;
        }
    }

    /// <summary>Where the content goes of a tag that is not kept. A footnote's target leaves a span.</summary>
    private Tag Unwrap(Tag element, Tag to) => footnotes.IsTarget(element) ? AddCopy("span", element, to) : to;

    // Pages that load an image lazily repeat it in a noscript.
    private bool IsFallbackOfShownImage(Tag noscript, Tag to)
    {
        var followsImage = lastAdded?.Name == "img" && lastAdded.Parent == to;
        return followsImage && MediaCopier.HoldsFallbackImage(noscript);
    }

    private void AddLinkToFrame(Tag frame, Tag to)
    {
        if (Images.IsTracker(frame))
        {
            return;
        }

        var address = Resolve(frame["data-src"]) ?? Resolve(frame["src"]);
        if (address is null)
        {
            return;
        }

        var title = frame["title"]?.Trim();
        var link = to.AddTag("a");
        Links.SetAddress(link, address);
        link.AddText(string.IsNullOrEmpty(title) ? address : title);
    }

    /// <summary>Returns the tag that takes the link's content.</summary>
    private Tag AddLink(Tag link, Tag to)
    {
        var address = Resolve(link["href"]) ?? Links.AsMailOrMagnet(link["href"]);
        if (footnotes.FindName(link) is { } name)
        {
            var reference = AddCopy("a", link, to);
            footnotes.NoteLink(reference, name, address);
            return reference;
        }

        if (address is null)
        {
            return Unwrap(link, to);
        }

        var copy = AddCopy("a", link, to);
        Links.SetAddress(copy, address);
        return copy;
    }
}
