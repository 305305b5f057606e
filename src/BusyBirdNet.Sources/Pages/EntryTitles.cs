using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Finds the title of an item among its other text.</summary>
internal static partial class EntryTitles
{
    // A shorter line at the top of a card is its category or its date. Bytes are fair to Chinese and Japanese.
    private const int MinBytesOfTitleLine = 20;

    /// <summary>The heading in or around the link, else any in the item. Null leaves the link's own text.</summary>
    public static IElement? Find(List<IElement> elements, IElement? anchor)
    {
        if (anchor is null || ShownText.Of(anchor) is not { } text)
        {
            return FindHeading(elements);
        }

        if (ButtonLabel().IsMatch(text))
        {
            return FindHeading(elements) ?? FindTitleLine(elements);
        }

        if (FindHeading(anchor.Descendants<IElement>()) is { } inside)
        {
            return inside;
        }

        var isInHeading = anchor.Lineage().TakeWhile(elements.Contains).Any(element => element.IsHeading());
        if (isInHeading || IsNamedTitle(anchor))
        {
            return anchor;
        }

        return FindHeading(elements) ?? FindTitleLine(anchor.Descendants<IElement>());
    }

    public static IElement? FindHeading(IEnumerable<IElement> elements) =>
        elements
            .Where(element => element.IsHeading() || IsNamedTitle(element))
            .OrderBy(element => !element.IsHeading())
            .FirstOrDefault(element => ShownText.Of(element) is not null);

    /// <summary>What a link without text calls itself.</summary>
    public static string? LabelOf(IElement? anchor)
    {
        string?[] labels =
        [
            anchor?.GetAttribute("title"),
            anchor?.GetAttribute("aria-label"),
            anchor?.QuerySelector("img")?.GetAttribute("alt"),
        ];
        return labels.Select(FeedText.Line).FirstOrDefault(label => label is not null);
    }

    private static bool IsNamedTitle(IElement element) =>
        element.HasClassWith("title") || element.HasClassWith("headline") || element.HasClassWith("heading");

    /// <summary>For a card with lines of text and no heading.</summary>
    private static IElement? FindTitleLine(IEnumerable<IElement> elements)
    {
        var lines = elements.Where(element => element is { LocalName: "div" or "p" or "td", ChildElementCount: 0 });
        return lines.FirstOrDefault(line =>
            Encoding.UTF8.GetByteCount(ShownText.Of(line) ?? "") >= MinBytesOfTitleLine
        );
    }

    [GeneratedRegex(
        @"^\W*((read|learn|see|view) more|more|continue reading|details|weiterlesen|mehr|lire la suite|leer más)\W*$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex ButtonLabel();
}
