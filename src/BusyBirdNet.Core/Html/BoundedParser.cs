using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Parses a fragment at a cost in proportion to its length. HTML's own rules look through every open element for each
/// tag and copy unclosed formatting into each paragraph, so markup that overdoes either is flattened instead. An
/// element takes far more memory than its tag, so markup with too many is cut off.
/// </summary>
internal static class BoundedParser
{
    public const int MaxElements = 40_000;

    private const int MaxDepth = 120;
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
        var guard = new ParserCostGuard(MaxElements, MaxDepth);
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
}
