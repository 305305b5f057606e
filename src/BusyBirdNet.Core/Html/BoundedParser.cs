using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Parses a fragment at a cost in proportion to its length. HTML's own rules look through every open element for each
/// tag and copy unclosed formatting into each paragraph, so markup that overdoes either is flattened instead.
/// </summary>
internal static class BoundedParser
{
    private const int MaxDepth = 120;
    private const int MaxCopiedElements = 20_000;
    private const string DocumentStart = "<!doctype html><body>";

    public static Tag Parse(string html)
    {
        var root = new Tag("body", null);
        CopyChildren(ParseDocument(html).Body!, root, depth: 0);
        return root;
    }

    private static IHtmlDocument ParseDocument(string html)
    {
        try
        {
            var options = new HtmlParserOptions { OnCreated = new CostGuard().OnElementCreated };
            return new HtmlParser(options).ParseDocument(DocumentStart + html);
        }
        catch (InsufficientExecutionStackException)
        {
            return new HtmlParser().ParseDocument(DocumentStart + HtmlFlattener.Flatten(html));
        }
    }

    private static void CopyChildren(INode from, Tag to, int depth)
    {
        foreach (var node in from.ChildNodes)
        {
            if (node is IText || (node is IElement && depth > MaxDepth))
            {
                to.AddText(node.TextContent);
            }
            else if (node is IElement element)
            {
                var tag = to.AddTag(element.LocalName);
                CopyChildren(element, tag, depth + 1);
                foreach (var attribute in element.Attributes)
                {
                    tag.AddAttribute(attribute.Name, attribute.Value);
                }
            }
        }
    }

    /// <summary>Stops the parser, by throwing, once the tree is too deep or has too many copied elements.</summary>
    private sealed class CostGuard
    {
        private IElement? previous;
        private int previousDepth;
        private int copiedElements;

        // The parser reports an element before placing it in the tree, and does not report copies at all. So the
        // previous element is measured instead, and any unreported elements above or below it are counted as copies.
        public void OnElementCreated(IElement created, TextPosition position)
        {
            var depth = 0;
            for (var ancestor = previous; ancestor is not null; ancestor = ancestor.ParentElement)
            {
                depth++;
            }

            for (var child = previous?.LastElementChild; child is not null; child = child.LastElementChild)
            {
                copiedElements++;
            }

            copiedElements += Math.Max(0, depth - previousDepth - 1);
            if (depth > MaxDepth || copiedElements > MaxCopiedElements)
            {
                throw new InsufficientExecutionStackException();
            }

            previous = created;
            previousDepth = depth;
        }
    }
}
