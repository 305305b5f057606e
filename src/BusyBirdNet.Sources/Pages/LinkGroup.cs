using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Links at the same place in a repeated piece of markup, and the selectors that find them.</summary>
/// <param name="anchors">At least two, to different pages, all equally deep in the page.</param>
internal sealed class LinkGroup(ListPage page, Placements placements, IReadOnlyList<IElement> anchors)
{
    private const int MaxAncestorsTried = 10;
    private const int MaxLinkSteps = 4;

    /// <summary>The links, then their parents, and so on up to the root.</summary>
    private List<List<IElement>> Levels => field ??= ListLevels();

    public PageSelectors ToSelectors()
    {
        // An item is the largest element that has just one of the links. But what lies around a list's entry, such as
        // a month with one post so far, may come to hold more.
        var largest = Levels.FindLastIndex(level => level.Count == anchors.Count);
        var entry = Levels.FindLastIndex(largest, level => level[0].LocalName is "li" or "article" or "tr");
        var itemLevel = entry < 0 ? largest : entry;
        var link = itemLevel == 0 ? null : ChooseLinkSelector(itemLevel);
        return new PageSelectors(ChooseItemSelector(itemLevel, link), link);
    }

    /// <summary>A selector of one step that all of these elements match.</summary>
    private static string StepOf(List<IElement> level)
    {
        var first = level[0];
        if (level.Count == 1 && ElementNames.StableId(first) is { } id)
        {
            return $"#{id}";
        }

        // A tag such as "o:p" cannot be written as it is.
        var tag = first.LocalName.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-')
            ? first.LocalName
            : "*";
        var shared = ElementNames
            .StableClasses(first)
            .FirstOrDefault(name => level.TrueForAll(element => element.ClassList.Contains(name)));
        if (shared is not null)
        {
            return $"{tag}.{shared}";
        }

        return first is IHtmlTableCellElement cell ? $"{tag}:nth-child({cell.Index + 1})" : tag;
    }

    /// <summary>A selector such as <c>ul > li</c> would match whatever list the page has next.</summary>
    private static bool IsSpecific(string step) =>
        step is "article" or "main" or "body" || step.AsSpan().ContainsAny('.', '#');

    private List<List<IElement>> ListLevels()
    {
        List<List<IElement>> levels =
        [
            [.. anchors],
        ];
        while (levels[^1][0].ParentElement is not null)
        {
            levels.Add([.. levels[^1].Select(element => element.ParentElement!).Distinct()]);
        }

        return levels;
    }

    /// <summary>The steps from one level down to another, each a child of the one before.</summary>
    private string PathOf(int top, int bottom) =>
        string.Join(" > ", Levels[bottom..(top + 1)].Select(StepOf).Reverse());

    /// <summary>The shortest path that leads to the link first in most items.</summary>
    private string ChooseLinkSelector(int itemLevel)
    {
        int CountHits(string selector) =>
            Levels[itemLevel].Zip(anchors).Count(pair => FirstIn(pair.First, selector) == pair.Second);

        // The heading is named even if a plain "a" would do, as an item may gain a link before it.
        var shortest = itemLevel > 1 && Levels[1][0].IsHeading() ? 1 : 0;
        var tops = Enumerable.Range(0, Math.Min(itemLevel + 1, MaxLinkSteps)).Skip(shortest);
        return tops.Select(top => PathOf(top, 0)).MaxBy(CountHits)!;
    }

    private IElement? FirstIn(IElement item, string selector) =>
        page.Select(item.Descendants<IElement>(), selector).FirstOrDefault();

    /// <summary>The simplest selector that matches the items, and the least that is not like them.</summary>
    private string ChooseItemSelector(int itemLevel, string? link)
    {
        var items = Levels[itemLevel].ToHashSet();
        var tagPath = placements[Levels[itemLevel][0]].TagPath;
        var containers = items.Select(item => placements[item.ParentElement!].NamedPath).ToHashSet();
        bool IsAlike(IElement match) =>
            placements[match].TagPath == tagPath && containers.Contains(placements[match.ParentElement!].NamedPath);
        bool IsStranger(IElement match) => !IsAlike(match) && (link is null || FirstIn(match, link) is not null);

        var sameTag = page.Elements.Where(element => element.LocalName == Levels[itemLevel][0].LocalName).ToList();
        int CountErrors(string selector)
        {
            var matches = page.Select(sameTag, selector).ToList();
            return matches.Count(IsStranger) + items.Count - matches.Count(items.Contains);
        }

        var selectors = ListItemSelectors(itemLevel).ToList();
        return selectors.Find(selector => CountErrors(selector) == 0) ?? selectors.MinBy(CountErrors)!;
    }

    private IEnumerable<string> ListItemSelectors(int itemLevel)
    {
        var item = StepOf(Levels[itemLevel]);
        var top = Math.Min(Levels.Count - 1, itemLevel + MaxAncestorsTried);
        var named = Enumerable.Range(itemLevel + 1, top - itemLevel).Where(level => IsSpecific(StepOf(Levels[level])));
        if (IsSpecific(item))
        {
            yield return item;
        }

        foreach (var level in named)
        {
            var ancestor = StepOf(Levels[level]);
            if (ancestor != "body")
            {
                yield return $"{ancestor} {item}";
            }

            yield return PathOf(level, itemLevel);
        }

        yield return PathOf(top, itemLevel);
    }
}
