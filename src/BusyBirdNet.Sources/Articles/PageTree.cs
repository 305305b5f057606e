using System.Collections.Frozen;
using System.Text.RegularExpressions;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Copies what a visitor can read of a page into a tree in which all text is in paragraphs.</summary>
/// <param name="omitted">Elements to leave out with their content.</param>
internal sealed partial class PageTree(IReadOnlySet<IElement> omitted)
{
    private static readonly FrozenSet<string> Blocks = Names(
        "address article aside blockquote body caption center dd details div dl dt fieldset figcaption figure "
            + "footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main nav ol p pre section summary table "
            + "tbody td tfoot th thead tr ul"
    );

    private static readonly FrozenSet<string> NeverRead = Names(
        "style template svg select datalist textarea input label dialog canvas map noembed noframes title"
    );

    private static readonly FrozenSet<string> HidingClasses = Names(
        "sr-only screen-reader-text visually-hidden visuallyhidden element-invisible offscreen off-screen"
    );

    public PageNode Build(IElement root)
    {
        var tree = Copy(root);
        Number(tree, first: 0);
        tree.Measure();
        return tree;
    }

    public static FrozenSet<string> Names(string names) => names.Split(' ').ToFrozenSet();

    private static int Number(PageNode node, int first)
    {
        var last = first;
        foreach (var child in node.Children)
        {
            last = Number(child, last + 1);
        }

        node.Span = (first, last);
        return last;
    }

    private static bool IsUnread(IElement element) =>
        element.LocalName switch
        {
            "script" => element.GetAttribute("type")?.StartsWith("math/tex", StringComparison.Ordinal) != true,
            "iframe" => !PlayerAddress().IsMatch(element.GetAttribute("data-src") ?? element.GetAttribute("src") ?? ""),
            "noscript" => element.QuerySelector("img, p") is null,
            "a" when element is { ChildElementCount: 0, TextContent: "#" or "¶" } => true,
            "button" => element.QuerySelector("img") is null,
            var name => NeverRead.Contains(name) || IsHidden(element),
        };

    // Some pages hide their whole text until a script has run, or fold its end away.
    private static bool IsHidden(IElement element)
    {
        const int ParagraphsOfFoldedText = 4;

        var isMarkedHidden =
            element.HasAttribute("hidden")
            || (element.GetAttribute("aria-hidden") == "true" && element.LocalName != "img")
            || HidingStyle().IsMatch(element.GetAttribute("style") ?? "")
            || element.ClassList.Any(HidingClasses.Contains);
        return isMarkedHidden
            && element.QuerySelector("math") is null
            && element.GetElementsByTagName("p").Length < ParagraphsOfFoldedText;
    }

    /// <summary>Each run of text between blocks, or between pairs of line breaks, becomes a paragraph.</summary>
    private static void AddAsParagraphs(PageNode parent, List<PageNode> children)
    {
        PageNode? paragraph = null;
        for (var index = 0; index < children.Count; index++)
        {
            var child = children[index];
            if (child.IsBlock)
            {
                parent.Add(child);
                paragraph = null;
            }
            else if (StartsBlankLine(children, index))
            {
                paragraph = null;
            }
            else if (paragraph is not null)
            {
                paragraph.Add(child);
            }
            else if (!IsSpace(child) && child.Name != "br")
            {
                paragraph = new PageNode("p") { IsBlock = true, IsParagraph = true };
                paragraph.Add(child);
                parent.Add(paragraph);
            }
        }
    }

    private static bool StartsBlankLine(List<PageNode> nodes, int index) =>
        nodes[index].Name == "br" && nodes.Skip(index + 1).FirstOrDefault(node => !IsSpace(node))?.Name == "br";

    private static bool IsSpace(PageNode node) =>
        node.Name == PageNode.TextName && string.IsNullOrWhiteSpace(node.OwnText);

    private PageNode Copy(IElement element, bool isVerbatim = false)
    {
        var node = new PageNode(element.LocalName, element);
        isVerbatim |= node.Name is "pre" or "math" || node.IsHeading;
        var children = CopyChildren(element, isVerbatim);
        var holdsBlocks = children.Where((child, index) => child.IsBlock || StartsBlankLine(children, index)).Any();
        if (holdsBlocks && !isVerbatim)
        {
            node.IsBlock = true;
            node.Name = node.Name == "p" ? "div" : node.Name;
            AddAsParagraphs(node, children);
            return node;
        }

        node.IsBlock = Blocks.Contains(node.Name);
        node.IsParagraph = node.IsBlock;
        children.ForEach(node.Add);
        return node;
    }

    private List<PageNode> CopyChildren(IElement element, bool isVerbatim)
    {
        var children = new List<PageNode>();
        foreach (var child in element.ChildNodes)
        {
            if (child is IText text)
            {
                children.Add(new PageNode(PageNode.TextName) { OwnText = text.Data });
            }
            else if (child is IElement inner && !omitted.Contains(inner) && !IsUnread(inner))
            {
                var copy = Copy(inner, isVerbatim);
                copy.IsParagraph &= !isVerbatim;
                children.Add(copy);
            }
        }

        return children;
    }

    // Other frames hold advertisements, forms and counters.
    [GeneratedRegex(@"^[^?]*(/embed/|player|/video)", RegexOptions.IgnoreCase)]
    private static partial Regex PlayerAddress();

    [GeneratedRegex(@"display\s*:\s*none|visibility\s*:\s*hidden", RegexOptions.IgnoreCase)]
    private static partial Regex HidingStyle();
}
