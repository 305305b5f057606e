using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Pages;

/// <summary>
/// Polls a web page's list of links. If the settings name no list, the first poll finds one and later polls hold to it,
/// so that a redesign or an error page is reported, and does not fill the timeline with a menu.
/// </summary>
internal sealed class PageSource : ISourceType
{
    private const string Accept = "text/html, application/xhtml+xml, */*;q=0.5";
    private const string CursorSlot = "page";
    private const int MinItemsToReportGap = 10;

    private const string NoList =
        "No list of links was found on this page. If it has one, give an item selector; "
        + "a list that only a script writes cannot be read.";

    private static readonly Gap ItemsDroppedOff = new(
        "The page no longer reaches back to the last item that was read from it; check it more often.",
        IsAnnounced: false
    );

    public static SourceKind Kind { get; } =
        new("page", "Web page with no feed", "A page that lists articles or news.")
        {
            Reader = typeof(PageSource),
            HasFullText = true,
            Keys =
            [
                Selector(nameof(SourceSettings.ItemSelector), "Item", "Each entry of the list. Empty finds a list."),
                Selector(nameof(SourceSettings.TitleSelector), "Title", "Empty takes the heading, or the link's text."),
                Selector(nameof(SourceSettings.LinkSelector), "Link", "Empty takes the heading's, or the longest."),
                Selector(nameof(SourceSettings.DateSelector), "Date", "Empty takes the first date in the item."),
                Selector(nameof(SourceSettings.BodySelector), "Body", "Empty takes the rest of the item."),
            ],
        };

    /// <summary>Whether a source of this type would find something to follow in the response.</summary>
    public static bool HasList(FetchResponse response, SourceSettings settings)
    {
        try
        {
            return new ListFinder(ListPage.Read(response, settings)).Find().Count > 0;
        }
        catch (SourceException)
        {
            return false;
        }
    }

    /// <summary>Reads a page that has been fetched already.</summary>
    public static Task ReadAsync(Poll poll, FetchResponse response, CancellationToken cancellation)
    {
        var page = ListPage.Read(response, poll.Settings);
        var cursor = poll.ReadCursor<PageCursor>(CursorSlot);
        var selectors = KnownSelectors(poll.Settings, cursor);
        var found = poll.Settings.ItemSelector is null ? cursor?.Found : null;
        var lists = selectors is null || poll.IsPreview ? new ListFinder(page).Find() : [];
        poll.OfferedLists = [.. lists.Select(ToOffer)];
        if (selectors is null)
        {
            if (lists.Count == 0)
            {
                throw new SourceException(NoList);
            }

            found = lists[0].Selectors;
            selectors = found.OverriddenBy(poll.Settings);
        }

        if (poll.IsPreview)
        {
            poll.Settings = poll.Settings with { ItemSelector = selectors.Item, LinkSelector = selectors.Link };
        }

        var next = new PageCursor(found, selectors, response.Validators, cursor?.LatestUndated);
        return StoreAsync(poll, page, cursor?.Used, next, cancellation);
    }

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        // With other selectors, even a page that has not changed has to be read.
        var cursor = poll.ReadCursor<PageCursor>(CursorSlot);
        var validators = cursor?.Used == KnownSelectors(poll.Settings, cursor) ? cursor?.Validators : null;
        if (await poll.Web.GetAsync(poll.Settings.HomeTarget, Accept, validators, cancellation) is { } response)
        {
            await ReadAsync(poll, response, cancellation);
        }
    }

    private static SourceKey Selector(string name, string label, string hint) =>
        new(name, label, hint) { IsSelector = true };

    private static OfferedList ToOffer(FoundList list) =>
        new(list.Selectors.Item, list.Selectors.Link, list.Entries.Count, list.Entries[0].Title);

    /// <summary>Null if a list has yet to be found.</summary>
    private static PageSelectors? KnownSelectors(SourceSettings settings, PageCursor? cursor)
    {
        var list = settings.ItemSelector is { } item ? new PageSelectors(item) : cursor?.Found;
        return list?.OverriddenBy(settings);
    }

    /// <param name="former">The selectors of the last poll that worked, if there was one.</param>
    private static async Task StoreAsync(
        Poll poll,
        ListPage page,
        PageSelectors? former,
        PageCursor cursor,
        CancellationToken cancellation
    )
    {
        var selectors = cursor.Used;
        var isAsBefore = former == selectors;
        var entries = ReadEntries(poll, page, selectors, isAsBefore);
        var formerEntries = former is null || isAsBefore ? [] : ReadFormerEntries(page, former);
        var statuses = new PageStatuses(poll, page, entries, formerEntries);
        var times = new EntryTimes(poll.Clock.GetUtcNow(), cursor.LatestUndated);
        var listed = statuses.List(selectors, times.Assign(entries, statuses.IsNew));
        var mayHaveMissedItems = isAsBefore && entries.Count >= MinItemsToReportGap && entries.All(statuses.IsNew);
        var listing = new Listing(page.Title, listed) { Gap = mayHaveMissedItems ? ItemsDroppedOff : null };
        poll.WriteCursor(CursorSlot, cursor with { LatestUndated = times.LatestUndated });
        await poll.StoreAsync(listing, cancellation);
    }

    private static List<PageEntry> ReadEntries(Poll poll, ListPage page, PageSelectors selectors, bool matchedBefore)
    {
        var reader = new EntryReader(page, selectors);
        var item = Excerpt.Quote(selectors.Item);
        if (reader.Items.Count > EntryReader.MaxEntries)
        {
            throw new SourceException($"More than 5,000 elements of the page match {item}; give a narrower selector.");
        }

        var entries = reader.Read().ToList();
        if (entries.Count > 0)
        {
            return entries;
        }

        var cause = reader.Items.Count == 0 ? $"nothing matches {item}" : $"no {item} has {DescribeNeeds(selectors)}";
        var message = matchedBefore
            ? $"The page no longer matches: {cause}. Edit the source to choose its list again."
            : $"The page does not match the selectors: {cause}.";
        throw new SourceException(message) { Lists = poll.OfferedLists };
    }

    private static List<PageEntry> ReadFormerEntries(ListPage page, PageSelectors former)
    {
        try
        {
            return [.. new EntryReader(page, former).Read().Take(EntryReader.MaxEntries)];
        }
        catch (SourceException)
        {
            // That they no longer work may be why they were edited.
            return [];
        }
    }

    private static string DescribeNeeds(PageSelectors selectors)
    {
        var title = selectors.Title is null ? "a title" : $"a title at {Excerpt.Quote(selectors.Title)}";
        return selectors.Link is null ? title : $"{title} and a link at {Excerpt.Quote(selectors.Link)}";
    }
}
