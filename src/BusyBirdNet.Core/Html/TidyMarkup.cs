using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Markup is tidy if a browser builds it just as it is written: common tags, closed in order, and none where HTML would
/// close or move another. Most articles are tidy, and need only the tokenizer.
/// </summary>
internal static class TidyMarkup
{
    private const int MaxDepth = 40;

    /// <summary>The tree, or null if the markup is not tidy or has too many tags.</summary>
    public static Tag? Parse(string html)
    {
        if (html.Contains('\0'))
        {
            return null;
        }

        using var source = new TextSource(new ReadOnlyMemoryTextSource(html.AsMemory()));
        using var tokenizer = new HtmlTokenizer(source, HtmlEntityProvider.ResolverExtended)
        {
            DisableElementPositionTracking = true,
        };
        var root = new Tag("body", null);
        var current = root;
        var isJustAfterPre = false;
        var tagCount = 0;
        while (true)
        {
            var token = tokenizer.GetStructToken();
            switch (token.Type)
            {
                case HtmlTokenType.Character:
                    // A parser drops the line break that follows <pre>.
                    var text = token.Data.Memory.Span;
                    var content = isJustAfterPre && text.StartsWith('\n') ? text[1..] : text;
                    current.AddText(content.ToString());
                    break;
                case HtmlTokenType.StartTag:
                    var tag = current.AddTag(token.Name.ToString());
                    var isVoid = AllowList.Voids.Contains(tag.Name);
                    tagCount++;
                    if (!IsInPlace(tag) || (token.IsSelfClosing && !isVoid) || tagCount > BoundedParser.MaxElements)
                    {
                        return null;
                    }

                    for (var i = 0; i < token.Attributes.Count; i++)
                    {
                        var attribute = token.Attributes[i];
                        tag.AddAttribute(attribute.Name.ToString(), attribute.Value.ToString());
                    }

                    current = isVoid ? current : tag;
                    break;
                case HtmlTokenType.EndTag:
                    if (current.Parent is null || !token.Name.Memory.Span.SequenceEqual(current.Name))
                    {
                        return null;
                    }

                    current = current.Parent;
                    break;
                case HtmlTokenType.Comment:
                    break;
                default:
                    return token.Type == HtmlTokenType.EndOfFile ? root : null;
            }

            isJustAfterPre = token.Type == HtmlTokenType.StartTag && current is { Name: "pre", Children.Count: 0 };
        }
    }

    /// <summary>Whether a browser would build the same tags under this one from their markup.</summary>
    public static bool IsTidy(Tag parent) =>
        parent.Children.TrueForAll(child => child is not Tag tag || (IsInPlace(tag) && IsTidy(tag)));

    /// <summary>Whether a browser would leave the tag where it is, and close no other tag for it.</summary>
    private static bool IsInPlace(Tag tag) =>
        tag.Name switch
        {
            "li" => tag.Parent!.Name is "ul" or "ol",
            "dt" or "dd" => tag.Parent!.Name == "dl",
            "table" => false,
            "span" => CanNest(tag, forbiddenAncestor: null),
            _ when IsHeading(tag) && IsHeading(tag.Parent!) => false,
            _ when AllowList.Blocks.Contains(tag.Name) => CanNest(tag, forbiddenAncestor: "p"),
            _ when AllowList.Inlines.Contains(tag.Name) => CanNest(tag, forbiddenAncestor: tag.Name),
            _ => false,
        };

    private static bool IsHeading(Tag tag) => tag.Name is ['h', >= '1' and <= '6'];

    /// <summary>Whether the tag is neither too deep nor within a tag of the forbidden name.</summary>
    private static bool CanNest(Tag tag, string? forbiddenAncestor)
    {
        var depth = 0;
        for (var ancestor = tag.Parent; ancestor is not null; ancestor = ancestor.Parent)
        {
            depth++;
            if (ancestor.Name == forbiddenAncestor || depth > MaxDepth)
            {
                return false;
            }
        }

        return true;
    }
}
