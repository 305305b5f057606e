using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace BusyBirdNet.Core.Html;

/// <summary>Copies a parsed fragment into the form that we show: absolute addresses, inert media, no page structure.</summary>
internal sealed class ArticleBuilder(IHtmlDocument document, Uri? baseAddress, string? omittedClass)
{
    private const int MaxDepth = 100;

    private IElement? lastAdded;

    public static IHtmlElement Build(IHtmlDocument document, Uri? baseAddress, string? omittedClass)
    {
        var root = (IHtmlElement)document.CreateElement("div");
        new ArticleBuilder(document, baseAddress, omittedClass).CopyChildren(document.Body!, root, 0);
        return root;
    }

    // A list item outside its list would close the one that holds the article.
    private static string NameFor(IElement element, IElement parent) => element.LocalName switch
    {
        "li" when parent.LocalName is not ("ul" or "ol") => "div",
        "dt" or "dd" when parent.LocalName != "dl" && (parent.LocalName, parent.ParentElement?.LocalName) is not ("div", "dl") => "div",
        "menu" or "dir" => "ul",
        "tt" => "code",
        "strike" => "s",
        "xmp" or "listing" or "plaintext" => "pre",
        var name => AllowList.Sections.Contains(name) ? "div" : name,
    };

    private static void Set(IElement element, params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        foreach (var (name, value) in attributes)
        {
            if (value is not null)
            {
                element.SetAttribute(name, value);
            }
        }
    }

    private static void MakeLink(IElement link, string address) => Set(link, ("href", address), ("target", "_blank"), ("rel", "noopener noreferrer"));

    private void CopyChildren(INode from, IElement to, int depth)
    {
        foreach (var node in from.ChildNodes)
        {
            if (node is IText text)
            {
                to.AppendChild(document.CreateTextNode(text.Data));
            }
            else if (node is IElement element && !AllowList.Silent.Contains(element.LocalName) && (omittedClass is null || !element.ClassList.Contains(omittedClass)))
            {
                Copy(element, to, depth + 1);
            }
        }
    }

    private void Copy(IElement element, IElement to, int depth)
    {
        if (depth > MaxDepth)
        {
            to.AppendChild(document.CreateTextNode(element.TextContent));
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
            case "noscript" when lastAdded?.LocalName == "img" && lastAdded.Parent == to && element.FirstElementChild?.LocalName == "img":
                // The fallback of a lazy image that is already shown.
                break;
            case "source":
                if (to.LocalName is "audio" or "video" && Address(element, "src") is { } file)
                {
                    Set(Add("source", element, to), ("src", file), ("type", element.GetAttribute("type")));
                }

                break;
            case ("audio" or "video") and var name:
                var player = Add(name, element, to);
                Set(player, ("src", Address(element, "src")), ("poster", Address(element, "poster")), ("controls", ""), ("preload", "none"));
                CopyChildren(element, player, depth);
                break;
            case "a" when (Address(element, "href") ?? Links.Mail(element.GetAttribute("href"))) is { } address:
                var link = Add("a", element, to);
                MakeLink(link, address);
                CopyChildren(element, link, depth);
                break;
            case var name:
                CopyChildren(element, name != "a" && AllowList.Tags.Contains(name) ? Add(name, element, to) : to, depth);
                break;
        }
    }

    private void CopyImage(IElement image, IElement to)
    {
        if (Images.Emoji(image) is { } emoji)
        {
            to.AppendChild(document.CreateTextNode(emoji));
        }
        else if (!Images.IsTracker(image) && Images.Address(image, baseAddress) is { } address)
        {
            Set(Add("img", image, to), ("src", address), ("width", Images.Length(image, "width")), ("height", Images.Length(image, "height")), ("loading", "lazy"));
        }
    }

    private void LinkToFrame(IElement frame, IElement to)
    {
        if (!Images.IsTracker(frame) && (Address(frame, "data-src") ?? Address(frame, "src")) is { } address)
        {
            var link = document.CreateElement("a");
            MakeLink(link, address);
            link.TextContent = frame.GetAttribute("title")?.Trim() is { Length: > 0 } title ? title : address;
            to.AppendChild(link);
        }
    }

    private IElement Add(string name, IElement original, IElement to)
    {
        var copy = document.CreateElement(name);
        foreach (var attribute in original.Attributes.Where(attribute => AllowList.PlainAttributes.Contains(attribute.Name)))
        {
            copy.SetAttribute(attribute.Name, attribute.Value);
        }

        to.AppendChild(copy);
        return lastAdded = copy;
    }

    private string? Address(IElement element, string attribute) => Links.Resolve(element.GetAttribute(attribute), baseAddress)?.AbsoluteUri;
}
