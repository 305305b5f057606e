using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Reads a list's items by its selectors. A part that has no selector is found by a rule.</summary>
internal sealed class EntryReader(ListPage page, PageSelectors selectors)
{
    public const int MaxEntries = 5000;

    /// <summary>The elements that the item selector matches.</summary>
    public IReadOnlyList<IElement> Items => field ??= [.. page.Select(page.Elements, selectors.Item)];

    private HashSet<IElement> ItemSet => field ??= [.. Items];

    /// <summary>In the page's order, each once. An element that lacks what an item needs is passed over.</summary>
    public IEnumerable<PageEntry> Read() => Items.Select(ReadOne).OfType<PageEntry>().DistinctBy(entry => entry.Key);

    private PageEntry? ReadOne(IElement item)
    {
        page.CheckTime();
        var parts = PartsOf(item);
        var elements = parts.SelectMany(part => part.DescendantsAndSelf<IElement>()).ToList();
        IEnumerable<IElement> Select(string selector) => page.Select(elements, selector, scope: item);

        var anchor = selectors.Link is null ? FindAnchor(item, elements) : AnchorAt(Select(selectors.Link));
        var heading = selectors.Title is null
            ? EntryTitles.Find(elements, anchor)
            : Select(selectors.Title).FirstOrDefault();
        if ((selectors.Link is not null && anchor is null) || (selectors.Title is not null && heading is null))
        {
            return null;
        }

        var link = page.TargetOf(anchor);
        var titleElement = heading ?? anchor ?? item;
        var date = selectors.Date is null
            ? EntryDates.Find(elements, link, titleElement)
            : EntryDates.Of(Select(selectors.Date).FirstOrDefault());
        var title = ShownText.Of(titleElement, without: date?.Label)
            ?? ShownText.Of(titleElement)
            ?? EntryTitles.LabelOf(anchor);
        if (title is null)
        {
            return null;
        }

        // Selected now, as the body may be read after the time for searching is over.
        var bodies = selectors.Body is null ? null : Select(selectors.Body).ToList();
        string? ReadBody() =>
            bodies is null
                ? ReadRest(parts, titleElement, date?.Label, link)
                : string.Join(' ', bodies.Select(body => body.OuterHtml));

        var leadsHere = link is not null && LinkKeys.Of(link) == LinkKeys.Of(page.Address);
        return new PageEntry(item, title, leadsHere ? null : link, date?.Time, ReadBody)
        {
            Anchor = anchor,
            HasHeading = heading is not null,
            Text = string.Join(' ', parts.Select(part => ShownText.Of(part))),
        };
    }

    /// <summary>A heading or a term is an item together with what follows it, up to the next.</summary>
    private List<IElement> PartsOf(IElement item)
    {
        List<IElement> parts = [item];
        if (!item.IsHeading() && item.LocalName != "dt")
        {
            return parts;
        }

        bool EndsItem(IElement sibling) =>
            sibling.LocalName == item.LocalName || sibling.DescendantsAndSelf<IElement>().Any(ItemSet.Contains);
        var following = item.ParentElement!.Children.SkipWhile(sibling => sibling != item).Skip(1);
        parts.AddRange(following.TakeWhile(sibling => !EndsItem(sibling)));
        return parts;
    }

    /// <summary>The link of the item's heading, else the one with the most text.</summary>
    private IElement? FindAnchor(IElement item, List<IElement> elements)
    {
        var heading = EntryTitles.FindHeading(elements);
        var ofHeading = heading is null ? null : AnchorAt([heading]);
        var longest = elements.Where(IsLink).MaxBy(link => ShownText.Of(link)?.Length ?? 0);
        return ofHeading ?? longest ?? item.Lineage().FirstOrDefault(IsLink);
    }

    /// <summary>The first link that is, is in, or is around one of the elements.</summary>
    private IElement? AnchorAt(IEnumerable<IElement> elements) =>
        elements
            .SelectMany(element => element.DescendantsAndSelf<IElement>().Concat(element.Lineage()))
            .FirstOrDefault(IsLink);

    private bool IsLink(IElement element) => element.LocalName == "a" && page.TargetOf(element) is not null;

    /// <summary>The item without what a card shows anyway: its title, its date, and "Read more".</summary>
    private string? ReadRest(List<IElement> parts, IElement title, INode? date, Uri? link)
    {
        bool RepeatsLink(INode node) =>
            node is IElement { LocalName: "a", ChildElementCount: 0 } anchor && page.TargetOf(anchor) == link;
        bool IsLeftOut(INode node) => node == title || node == date || RepeatsLink(node);

        var contents = parts.Where(part => !IsLeftOut(part)).Select(part => Markup.ContentOf(part, IsLeftOut));
        return string.Concat(contents.OfType<string>().Select(content => $"<div>{content}</div>"));
    }
}
