using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Copies a parsed fragment into the form that we show: absolute addresses, inert media, no page structure. Nothing
/// reaches the copy but text, names from the <see cref="AllowList"/>, and addresses that were checked.
/// </summary>
internal sealed class ArticleBuilder(Uri? baseAddress, string? omittedClass)
{
    private const int MaxDepth = 100;

    private Tag? lastAdded;

    public static Tag Build(Tag body, Uri? baseAddress, string? omittedClass)
    {
        var root = new Tag("div", null);
        new ArticleBuilder(baseAddress, omittedClass).CopyChildren(body, root, depth: 0);
        return root;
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

    private static void SetLinkAttributes(Tag link, string address)
    {
        link.AddAttribute("href", address);
        link.AddAttribute("target", "_blank");
        link.AddAttribute("rel", "noopener noreferrer");
    }

    private void CopyChildren(Tag from, Tag to, int depth)
    {
        foreach (var node in from.Children)
        {
            if (node is string text)
            {
                to.AddText(text);
            }
            else if (node is Tag element && !IsOmitted(element))
            {
                Copy(element, to, depth + 1);
            }
        }
    }

    private bool IsOmitted(Tag element) =>
        AllowList.DroppedWithContent.Contains(element.Name)
        || (omittedClass is not null && element.HasClass(omittedClass));

    private void Copy(Tag element, Tag to, int depth)
    {
        if (depth > MaxDepth)
        {
            var text = new StringBuilder();
            element.AppendTextTo(text);
            to.AddText(text.ToString());
            return;
        }

        var name = NameFor(element, to);
        switch (name)
        {
            case "img":
                CopyImage(element, to);
                break;
            case "iframe" or "embed":
                AddLinkToFrame(element, to);
                break;
            case "noscript" when IsFallbackOfShownImage(element, to):
                break;
            case "source":
                CopyMediaSource(element, to);
                break;
            case "audio" or "video":
                CopyPlayer(name, element, to, depth);
                break;
            case "a":
                CopyLink(element, to, depth);
                break;
            default:
                // A tag that is not allowed goes, and its content stays.
                var parent = AllowList.Tags.Contains(name) ? AddCopy(name, element, to) : to;
                CopyChildren(element, parent, depth);
                break;
        }
    }

    // Pages that load an image lazily repeat it in a noscript.
    private bool IsFallbackOfShownImage(Tag noscript, Tag to)
    {
        var followsImage = lastAdded?.Name == "img" && lastAdded.Parent == to;
        return followsImage && noscript.Children.OfType<Tag>().FirstOrDefault()?.Name == "img";
    }

    private void CopyImage(Tag image, Tag to)
    {
        if (Images.FindEmoji(image) is { } emoji)
        {
            to.AddText(emoji);
            return;
        }

        var address = Images.IsTracker(image) ? null : Images.FindAddress(image, baseAddress);
        if (address is null)
        {
            return;
        }

        var copy = AddCopy("img", image, to);
        copy.AddAttribute("src", address);
        copy.AddAttribute("width", Images.ReadDimension(image, "width"));
        copy.AddAttribute("height", Images.ReadDimension(image, "height"));
        copy.AddAttribute("loading", "lazy");
    }

    private void AddLinkToFrame(Tag frame, Tag to)
    {
        if (Images.IsTracker(frame))
        {
            return;
        }

        var address = ResolveAddress(frame, "data-src") ?? ResolveAddress(frame, "src");
        if (address is null)
        {
            return;
        }

        var title = frame["title"]?.Trim();
        var link = to.AddTag("a");
        SetLinkAttributes(link, address);
        link.AddText(string.IsNullOrEmpty(title) ? address : title);
    }

    private void CopyMediaSource(Tag source, Tag to)
    {
        var isInPlayer = to.Name is "audio" or "video";
        if (isInPlayer && ResolveAddress(source, "src") is { } address)
        {
            var copy = AddCopy("source", source, to);
            copy.AddAttribute("src", address);
            copy.AddAttribute("type", source["type"]);
        }
    }

    private void CopyPlayer(string name, Tag player, Tag to, int depth)
    {
        var copy = AddCopy(name, player, to);
        copy.AddAttribute("src", ResolveAddress(player, "src"));
        copy.AddAttribute("poster", ResolveAddress(player, "poster"));
        copy.AddAttribute("controls", "");
        copy.AddAttribute("preload", "none");
        CopyChildren(player, copy, depth);
    }

    private void CopyLink(Tag link, Tag to, int depth)
    {
        var address = ResolveAddress(link, "href") ?? Links.AsMailAddress(link["href"]);
        if (address is null)
        {
            CopyChildren(link, to, depth);
            return;
        }

        var copy = AddCopy("a", link, to);
        SetLinkAttributes(copy, address);
        CopyChildren(link, copy, depth);
    }

    /// <summary>Adds an empty tag that has the original's plain attributes.</summary>
    private Tag AddCopy(string name, Tag original, Tag to)
    {
        var copy = to.AddTag(name);
        foreach (var (attribute, value) in original.Attributes)
        {
            if (AllowList.PlainAttributes.Contains(attribute))
            {
                copy.AddAttribute(attribute, value);
            }
        }

        lastAdded = copy;
        return copy;
    }

    private string? ResolveAddress(Tag element, string attribute) =>
        Links.Resolve(element[attribute], baseAddress)?.AbsoluteUri;
}
