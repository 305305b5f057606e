using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Parses a fragment at a cost in proportion to its length. HTML's own rules look through every open element for each
/// tag and copy unclosed formatting into each paragraph, so markup that overdoes either is flattened instead. An
/// element takes far more memory than its tag, so markup with too many is cut off.
/// </summary>
internal static class BoundedParser
{
    public const int MaxElements = 40_000;

    // The cut leaves room for what the sanitiser adds, so that its result is not cut again.
    private const int ElementsBeforeCut = MaxElements * 9 / 10;
    private const int MaxCopiedAttributes = 200_000;
    private const int MaxDepth = 120;
    private const int MaxCopiedElements = 20_000;
    private const string DocumentStart = "<!doctype html><body>";

    public static (Tag Root, bool IsCut) Parse(string html)
    {
        var (document, isCut) = TryParse(DocumentStart + html);
        if (document is null)
        {
            (document, isCut) = TryParse(DocumentStart + HtmlFlattener.Flatten(html));
        }

        var root = new Tag("body", null);
        if (document?.Body is { } body)
        {
            CopyChildren(body, root, depth: 0);
        }

        return (root, isCut);
    }

    /// <summary>The document is null if the markup has to be flattened.</summary>
    private static (IHtmlDocument? Document, bool IsCut) TryParse(string markup)
    {
        var guard = new CostGuard();
        try
        {
            var options = new HtmlParserOptions { OnCreated = guard.OnElementCreated };
            return (new HtmlParser(options).ParseDocument(markup), false);
        }
        catch (InsufficientExecutionStackException)
        {
            return guard.HasTooManyElements
                ? (new HtmlParser().ParseDocument(markup[..guard.CutIndex]), true)
                : default;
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

    /// <summary>Stops the parser, by throwing, once the tree is too deep or has too many elements or copies.</summary>
    private sealed class CostGuard
    {
        private IElement? previous;
        private int previousDepth;
        private int copiedElements;
        private int createdElements;
        private int mostAttributes;

        /// <summary>Where the document is to be cut if it has too many elements.</summary>
        public int CutIndex { get; private set; }

        public bool HasTooManyElements => createdElements > MaxElements;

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
            mostAttributes = Math.Max(mostAttributes, previous?.Attributes.Length ?? 0);
            createdElements++;
            if (createdElements <= ElementsBeforeCut)
            {
                CutIndex = Math.Max(CutIndex, position.Index);
            }

            var hasTooManyCopies =
                copiedElements > MaxCopiedElements || (long)copiedElements * mostAttributes > MaxCopiedAttributes;
            if (depth > MaxDepth || hasTooManyCopies || HasTooManyElements)
            {
                throw new InsufficientExecutionStackException();
            }

            previous = created;
            previousDepth = depth;
        }
    }
}
