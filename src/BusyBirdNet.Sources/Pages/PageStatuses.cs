using AngleSharp.Dom;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Maps a page's entries to statuses, and tells which of them were brought before under another id.</summary>
/// <param name="formerEntries">The page as the selectors before an edit read it. Empty if there was no edit.</param>
internal sealed class PageStatuses(
    Poll poll,
    ListPage page,
    IReadOnlyList<PageEntry> entries,
    IReadOnlyList<PageEntry> formerEntries
)
{
    private readonly Dictionary<string, int> entriesPerPath = entries
        .CountBy(entry => entry.Link is null ? "" : LinkKeys.OfPath(entry.Link))
        .ToDictionary();

    private HashSet<IElement> Reread => field ??= FindReread();

    public bool IsNew(PageEntry entry) => !poll.WasListed(IdOf(entry)) && !IsKnownByOtherId(entry);

    /// <param name="times">The time of each entry.</param>
    public List<ListedStatus> List(PageSelectors selectors, IReadOnlyList<DateTimeOffset> times)
    {
        var site = poll.Settings.IsConfidential ? new Uri(poll.Settings.Address, "/") : poll.Settings.Address;
        var feed = new Feed(page.Title, []) { Language = page.Language };
        var writer = new FeedStatusWriter(feed, poll.Origin(page.Title, site), poll.Settings.IsConfidential);
        ListedStatus ToStatus(PageEntry entry, DateTimeOffset time)
        {
            var id = IdOf(entry);
            var isRepeat = !poll.WasListed(id) && IsKnownByOtherId(entry);
            return new ListedStatus(id, () => writer.Write(ToItem(entry), id, time))
            {
                Date = time,
                Version = ShortHash.Of(entry.Title, entry.Text, selectors.Body),
                Marks = MarkOf(entry) is { } mark ? [mark] : [],
                State = isRepeat ? ListedState.Withheld : ListedState.Present,
            };
        }

        return [.. entries.Zip(times, ToStatus)];
    }

    private static IEnumerable<(IElement Inner, IElement Outer)> FindNested(
        IEnumerable<IElement> inner,
        HashSet<IElement> outer
    ) => inner.SelectMany(element => element.Lineage().Where(outer.Contains).Select(found => (element, found)));

    private string IdOf(PageEntry entry) => $"page:{poll.IdScope}:{ShortHash.Of(entry.Key)}";

    private FeedItem ToItem(PageEntry entry) =>
        new()
        {
            Title = entry.Title,
            Link = entry.Link,
            Body = FeedBodies.FromHtml(entry.ReadBody(), page.BaseAddress),
        };

    private bool IsKnownByOtherId(PageEntry entry) =>
        Reread.Contains(entry.Element) || (MarkOf(entry) is { } mark && poll.WasListed(mark));

    /// <summary>
    /// No list names every tracking parameter. So if paths tell the items apart, the same path, title and date are the
    /// same item whatever the query.
    /// </summary>
    private string? MarkOf(PageEntry entry)
    {
        var path = entry.Link is null ? null : LinkKeys.OfPath(entry.Link);
        var isToldByPath = path is not null && entriesPerPath[path] == 1 && entries.Count > 1;
        return isToldByPath ? $"path {ShortHash.Of(path, entry.Title, $"{entry.Date?.ToUnixTimeSeconds()}")}" : null;
    }

    /// <summary>The items that the former selectors had brought, one for one, though perhaps by another link.</summary>
    private HashSet<IElement> FindReread()
    {
        var present = entries.Select(entry => entry.Element).ToHashSet();
        var former = formerEntries.ToDictionary(entry => entry.Element);
        var narrowed = FindNested(present, [.. former.Keys]).Select(pair => (Now: pair.Inner, Before: pair.Outer));
        var widened = FindNested(former.Keys, present).Select(pair => (Now: pair.Outer, Before: pair.Inner));
        var oneForOne = narrowed
            .Union(widened)
            .GroupBy(pair => pair.Before, pair => pair.Now)
            .Where(group => group.Count() == 1 && poll.WasListed(IdOf(former[group.Key])));
        return [.. oneForOne.Select(group => group.Single())];
    }
}
