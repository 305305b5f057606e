using AngleSharp;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Small questions about elements, and their HTML.</summary>
internal static class Markup
{
    public static bool IsHeading(this IElement element) => element.LocalName is ['h', >= '1' and <= '6'];

    public static bool HasClassWith(this IElement element, string word) =>
        element.ClassName?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>The element and its ancestors, from the inside out.</summary>
    public static IEnumerable<IElement> Lineage(this IElement element)
    {
        for (var current = element; current is not null; current = current.ParentElement)
        {
            yield return current;
        }
    }

    /// <summary>The HTML inside an element, or null if nothing in it shows.</summary>
    public static string? ContentOf(IElement element, Func<INode, bool> isLeftOut)
    {
        var copy = (IElement)Copy(element, isLeftOut);
        var shows = ShownText.Of(copy)?.Any(char.IsLetterOrDigit) == true || copy.QuerySelector("img") is not null;

        // Outside its table a cell is no element, and its text would run into the next.
        var separator = element.LocalName == "tr" ? " " : "";
        return shows ? string.Join(separator, copy.ChildNodes.Select(child => child.ToHtml())) : null;
    }

    private static INode Copy(INode node, Func<INode, bool> isLeftOut)
    {
        var copy = node.Clone(deep: false);
        foreach (var child in node.ChildNodes.Where(child => !isLeftOut(child)))
        {
            copy.AppendChild(Copy(child, isLeftOut));
        }

        return copy;
    }
}
