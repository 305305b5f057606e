using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Copies a parsed fragment into the form that we show: absolute addresses, inert media, no page structure. Nothing
/// reaches the copy but text, names that are listed, and addresses that are checked.
/// </summary>
internal sealed class ArticleBuilder(Uri? baseAddress, string? omittedClass)
{
    private const int MaxDepth = 100;

    private Tag? lastAdded;

    public static Tag Build(Tag body, Uri? baseAddress, string? omittedClass)
    {
        var root = new Tag("div", null);
        new ArticleBuilder(baseAddress, omittedClass).CopyChildren(body, root, 0);
        return root;
    }

    // A list item outside its list would close the one that holds the article.
    private static string NameFor(Tag element, Tag parent) =>
        element.Name switch
        {
            "li" when parent.Name is not ("ul" or "ol") => "div",
            "dt" or "dd" when parent.Name != "dl" && (parent.Name, parent.Parent?.Name) is not ("div", "dl") => "div",
            "menu" or "dir" => "ul",
            "tt" => "code",
            "strike" => "s",
            "xmp" or "listing" or "plaintext" => "pre",
            var name => AllowList.Sections.Contains(name) ? "div" : name,
        };

    private static void Set(Tag element, params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        foreach (var (name, value) in attributes)
        {
            element[name] = value;
        }
    }

    private static void MakeLink(Tag link, string address) =>
        Set(link, ("href", address), ("target", "_blank"), ("rel", "noopener noreferrer"));

    private void CopyChildren(Tag from, Tag to, int depth)
    {
        foreach (var node in from.Children)
        {
            if (node is string text)
            {
                to.AddText(text);
            }
            else if (
                node is Tag element
                && !AllowList.Silent.Contains(element.Name)
                && (omittedClass is null || !element.HasClass(omittedClass))
            )
            {
                Copy(element, to, depth + 1);
            }
        }
    }

    private void Copy(Tag element, Tag to, int depth)
    {
        if (depth > MaxDepth)
        {
            to.AddText(element.AppendText(new StringBuilder()).ToString());
            return;
        }

        switch (NameFor(element, to))
        {
            case "img":
                CopyImage(element, to);
                break;
            case "iframe" or "embed":
                LinkToFrame(element, to);
                break;
            case "noscript"
                when lastAdded?.Name == "img"
                    && lastAdded.Parent == to
                    && element.Children.OfType<Tag>().FirstOrDefault()?.Name == "img":
                // The fallback of a lazy image that is already shown.
                break;
            case "source":
                if (to.Name is "audio" or "video" && Address(element, "src") is { } file)
                {
                    Set(Add("source", element, to), ("src", file), ("type", element["type"]));
                }

                break;
            case ("audio" or "video") and var name:
                var player = Add(name, element, to);
                Set(
                    player,
                    ("src", Address(element, "src")),
                    ("poster", Address(element, "poster")),
                    ("controls", ""),
                    ("preload", "none")
                );
                CopyChildren(element, player, depth);
                break;
            case "a" when (Address(element, "href") ?? Links.Mail(element["href"])) is { } address:
                var link = Add("a", element, to);
                MakeLink(link, address);
                CopyChildren(element, link, depth);
                break;
            case var name:
                CopyChildren(
                    element,
                    name != "a" && AllowList.Tags.Contains(name) ? Add(name, element, to) : to,
                    depth
                );
                break;
        }
    }

    private void CopyImage(Tag image, Tag to)
    {
        if (Images.Emoji(image) is { } emoji)
        {
            to.AddText(emoji);
        }
        else if (!Images.IsTracker(image) && Images.Address(image, baseAddress) is { } address)
        {
            Set(
                Add("img", image, to),
                ("src", address),
                ("width", Images.Length(image, "width")),
                ("height", Images.Length(image, "height")),
                ("loading", "lazy")
            );
        }
    }

    private void LinkToFrame(Tag frame, Tag to)
    {
        if (!Images.IsTracker(frame) && (Address(frame, "data-src") ?? Address(frame, "src")) is { } address)
        {
            var link = to.AddTag("a");
            MakeLink(link, address);
            link.AddText(frame["title"]?.Trim() is { Length: > 0 } title ? title : address);
        }
    }

    private Tag Add(string name, Tag original, Tag to)
    {
        var copy = to.AddTag(name);
        foreach (var (attribute, value) in original.Attributes)
        {
            copy[attribute] = AllowList.PlainAttributes.Contains(attribute) ? value : null;
        }

        return lastAdded = copy;
    }

    private string? Address(Tag element, string attribute) =>
        Links.Resolve(element[attribute], baseAddress)?.AbsoluteUri;
}
