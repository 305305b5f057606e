using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>A list that a page may be followed by.</summary>
internal sealed record FoundList(PageSelectors Selectors, IReadOnlyList<PageEntry> Entries, double Score);

/// <summary>
/// Finds a page's repeating lists of links. Links are grouped by their place in the markup, each group is turned into
/// selectors, and the list is rated by what those selectors read, so that a proposal is what a poll would bring.
/// </summary>
internal sealed class ListFinder(ListPage page)
{
    private const int MaxGroupsRead = 24;
    private const int MaxLists = 6;
    private const double MinScoreOfBest = 0.6;
    private const double MinScoreOfOthers = 0.25;

    // Links that are alike in their tags alone may well be two lists.
    private const double WeightOfLooseGroup = 0.65;

    private readonly Placements placements = new(page);

    private ListScore Score => field ??= new ListScore(page, placements);

    /// <summary>The likeliest first. Empty if the page has nothing better than menus.</summary>
    public IReadOnlyList<FoundList> Find()
    {
        var groups = GroupLinks().OrderByDescending(group => Score.Estimate(group.Anchors) * group.Weight);
        var candidates = groups
            .Take(MaxGroupsRead)
            .Select(group => (Selectors: new LinkGroup(page, placements, group.Anchors).ToSelectors(), group.Weight))
            .OrderByDescending(candidate => candidate.Weight)
            .DistinctBy(candidate => candidate.Selectors)
            .Select(candidate => Read(candidate.Selectors, candidate.Weight))
            .Where(list => list.Score >= MinScoreOfOthers);

        var lists = new List<FoundList>();
        foreach (var list in candidates.OrderByDescending(list => list.Score))
        {
            if (!lists.Exists(better => Repeats(list, better)))
            {
                lists.Add(list);
            }
        }

        return lists is [{ Score: >= MinScoreOfBest }, ..] ? [.. lists.Take(MaxLists)] : [];
    }

    /// <summary>An item's picture, title and button each make a group, and so do its author and its tags.</summary>
    private static bool Repeats(FoundList list, FoundList better)
    {
        var keys = better.Entries.Select(entry => entry.Key).ToHashSet();
        var elements = better.Entries.Select(entry => entry.Element).ToHashSet();
        return list.Entries.All(entry => keys.Contains(entry.Key) || entry.Element.Lineage().Any(elements.Contains));
    }

    private FoundList Read(PageSelectors selectors, double weight)
    {
        var entries = new EntryReader(page, selectors).Read().Take(EntryReader.MaxEntries).ToList();
        return new FoundList(selectors, entries, Score.Of(entries) * weight);
    }

    private IEnumerable<(List<IElement> Anchors, double Weight)> GroupLinks()
    {
        var links = page
            .Elements.Where(element => element.LocalName == "a" && page.TargetOf(element) is not null)
            .ToList();
        var named = links.GroupBy(link => placements[link].NamedPath).SelectMany(ListVariants);
        var loose = links
            .GroupBy(link => (placements[link].TagPath, placements[link].IsInFurniture))
            .Where(group => group.DistinctBy(link => placements[link].NamedPath).Skip(1).Any())
            .SelectMany(ListVariants);
        return named.Select(group => (group, 1.0)).Concat(loose.Select(group => (group, WeightOfLooseGroup)));
    }

    /// <summary>The first link of each parent, as the rest may be its tags or its author; and all of them.</summary>
    private IEnumerable<List<IElement>> ListVariants(IEnumerable<IElement> alike)
    {
        var all = alike.DistinctBy(link => page.TargetOf(link)!.AbsoluteUri).ToList();
        var firsts = all.DistinctBy(link => link.ParentElement).ToList();
        if (firsts.Count > 1)
        {
            yield return firsts;
        }

        if (all.Count > firsts.Count)
        {
            yield return all;
        }
    }
}
