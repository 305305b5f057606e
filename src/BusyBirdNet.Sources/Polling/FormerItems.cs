using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Polling;

/// <summary>The stored items that a feed no longer lists as it did. A renamed item is looked for among them.</summary>
internal sealed class FormerItems
{
    // Beyond as many as the feed lists, only so many older items are read from the disk.
    private const int ExtraItems = 20;
    private const int MaxItems = 1_000;
    private const int MaxCandidates = 30;

    private readonly StoredItems stored;
    private readonly HashSet<string> listedKeys;
    private readonly HashSet<(string? OwnId, string? Link, string Title)> unchanged;
    private readonly HashSet<string> claimedIds = [];
    private readonly List<StatusEntry> latest;

    /// <param name="unchangedItems">The items that are listed just as in the last poll.</param>
    public FormerItems(StoredItems stored, IReadOnlyList<ListedItem> items, IEnumerable<ListedItem> unchangedItems)
    {
        this.stored = stored;
        listedKeys = [.. items.Select(item => item.Key)];
        unchanged =
        [
            .. unchangedItems
                .Select(item => item.Content)
                .Select(item => (item.Id, ItemFacts.NormalizeLink(item.Link), item.Title ?? "")),
        ];
        latest = [.. stored.Recent.Take(items.Count + ExtraItems).Where(IsFormer).Take(MaxItems)];
    }

    /// <summary>Notes that an item has been found to be this one, so that no other is.</summary>
    public void Claim(StatusEntry entry) => claimedIds.Add(entry.Id);

    /// <summary>Those that were last listed with the item's own id or, if it has none, with its link.</summary>
    public List<StatusEntry> RenamedTo(ListedItem item)
    {
        var link = ItemFacts.NormalizeLink(item.Content.Link);
        if (item.Content.Id is null && link is null)
        {
            return [];
        }

        bool HasSameName(ItemFacts facts) =>
            facts.OwnId == item.Content.Id && (facts.OwnId is not null || facts.Link == link);

        return [.. Unclaimed(item).Where(entry => HasSameName(stored.FactsOf(entry)!))];
    }

    /// <summary>Those that the item may be under a new key, the likeliest first.</summary>
    public IEnumerable<StatusEntry> CandidatesFor(ListedItem item)
    {
        var link = ItemFacts.NormalizeLink(item.Content.Link);
        bool HasLink(StatusEntry entry) => link is not null && stored.FactsOf(entry)!.Link == link;
        bool HasTitle(StatusEntry entry) => stored.FactsOf(entry)!.Title == item.Content.Title;

        return Unclaimed(item)
            .Where(entry => !item.HasOwnDate || entry.CreatedAt == item.Seconds || HasLink(entry))
            .OrderByDescending(HasLink)
            .ThenByDescending(HasTitle)
            .Take(MaxCandidates);
    }

    private IEnumerable<StatusEntry> Unclaimed(ListedItem item)
    {
        var ofSameDate = stored.At(item, item.Seconds).Take(MaxItems).Where(IsFormer);
        return ofSameDate
            .Concat(latest)
            .DistinctBy(entry => entry.Sequence)
            .Where(entry => !claimedIds.Contains(entry.Id));
    }

    // An item that was renamed earlier has an old key in its id, and yet is listed.
    private bool IsFormer(StatusEntry entry) =>
        stored.IsOwn(entry)
        && !listedKeys.Contains(OrderedIds.KeyOf(entry.Id))
        && stored.FactsOf(entry) is { } facts
        && !unchanged.Contains((facts.OwnId, facts.Link, facts.Title));
}
