using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Markup that a browser builds just as it is written: common tags, closed in order, none where HTML would close or move
/// another. Most articles are so, and need only the tokenizer.
/// </summary>
internal static class TidyMarkup
{
    private const int MaxDepth = 40;

    /// <summary>Null if it is not tidy.</summary>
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
        var (open, afterPre) = (root, false);
        while (true)
        {
            var token = tokenizer.GetStructToken();
            switch (token.Type)
            {
                case HtmlTokenType.Character:
                    var text = token.Data.Memory.Span;
                    open.AddText((afterPre && text.StartsWith('\n') ? text[1..] : text).ToString());
                    break;
                case HtmlTokenType.StartTag:
                    var tag = open.AddTag(token.Name.ToString());
                    var isVoid = AllowList.Voids.Contains(tag.Name);
                    if (!IsInPlace(tag) || (token.IsSelfClosing && !isVoid))
                    {
                        return null;
                    }

                    for (var i = 0; i < token.Attributes.Count; i++)
                    {
                        tag[token.Attributes[i].Name.ToString()] = token.Attributes[i].Value.ToString();
                    }

                    open = isVoid ? open : tag;
                    break;
                case HtmlTokenType.EndTag
                    when open.Parent is not null && token.Name.Memory.Span.SequenceEqual(open.Name):
                    open = open.Parent;
                    break;
                case HtmlTokenType.Comment:
                    break;
                default:
                    return token.Type == HtmlTokenType.EndOfFile ? root : null;
            }

            afterPre = token.Type == HtmlTokenType.StartTag && open is { Name: "pre", Children.Count: 0 };
        }
    }

    /// <summary>Whether the tags under this one would be built again from their markup.</summary>
    public static bool Holds(Tag parent) =>
        parent.Children.TrueForAll(child => child is not Tag tag || (IsInPlace(tag) && Holds(tag)));

    private static bool IsInPlace(Tag tag) =>
        tag.Name switch
        {
            "li" => tag.Parent!.Name is "ul" or "ol",
            "dt" or "dd" => tag.Parent!.Name == "dl",
            "table" => false,
            ['h', >= '1' and <= '6'] when tag.Parent!.Name is ['h', >= '1' and <= '6'] => false,
            "span" => IsOutside(tag, null),
            var name => AllowList.Blocks.Contains(name)
                ? IsOutside(tag, "p")
                : AllowList.Inlines.Contains(name) && IsOutside(tag, name),
        };

    private static bool IsOutside(Tag tag, string? name)
    {
        var depth = 0;
        for (var above = tag.Parent; above is not null; above = above.Parent)
        {
            if (above.Name == name || ++depth > MaxDepth)
            {
                return false;
            }
        }

        return true;
    }
}
