using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Decides for each item of a feed whether it is known, edited or new, and under which id it is stored. Only an item
/// whose key or version has changed is looked into, and what is known of the others is read from the store itself.
/// </summary>
internal sealed class ItemMatcher
{
    private static readonly TimeSpan UndatedStayTogether = TimeSpan.FromHours(1);

    private readonly IReadOnlyList<ListedStatus> statuses;
    private readonly List<ListedItem> items;
    private readonly StoredItems stored;
    private readonly ListedIds listed;
    private readonly Dictionary<string, ItemSlot> slotsByKey = [];
    private readonly HashSet<string> editedKeys = [];
    private readonly Dictionary<string, ItemFacts> factsByKey = [];

    private ItemMatcher(IReadOnlyList<ListedStatus> statuses, StoredItems stored, ListedIds listed)
    {
        this.statuses = statuses;
        this.stored = stored;
        this.listed = listed;
        items = [.. statuses.Select(status => status.Item!)];
    }

    private FormerItems Former =>
        field ??= new FormerItems(stored, items, statuses.Where(IsUnchanged).Select(status => status.Item!));

    private ILookup<string?, ListedItem> ItemsByLink =>
        field ??= items.ToLookup(item => ItemFacts.NormalizeLink(item.Content.Link));

    private ILookup<(DateTimeOffset?, string?), ListedItem> ItemsByBatch => field ??= items.ToLookup(BatchOf);

    /// <summary>The statuses with the ids to store or edit them under. Those that need neither are withheld.</summary>
    public static IReadOnlyList<ListedStatus> Match(
        IReadOnlyList<ListedStatus> statuses,
        StoredItems stored,
        ListedIds listed,
        DateTimeOffset now
    )
    {
        var matcher = new ItemMatcher(statuses, stored, listed);
        if (statuses.All(matcher.IsUnchanged))
        {
            return [];
        }

        // Items with known keys go first, so that none of their statuses is taken for a new item's.
        foreach (var status in statuses.OrderByDescending(status => listed.Contains(status.Id)))
        {
            matcher.MatchOne(status);
        }

        matcher.Arrange(now);
        return [.. statuses.Select(matcher.ToDelivered)];
    }

    private static (DateTimeOffset?, string?) BatchOf(ListedItem item) =>
        (item.Content.Date, item.Content.Body?.Content);

    // A key that is listed without a version was a mark: its item is known, and has come to share its first key.
    private bool IsUnchanged(ListedStatus status) =>
        listed.Contains(status.Id, status.Version) || listed.Contains(status.Id, version: null);

    private void MatchOne(ListedStatus status)
    {
        var item = status.Item!;
        var wasListed = listed.Contains(item.Key);
        var earlier = stored.WithKeyOf(item);
        if (IsUnchanged(status))
        {
            NoteStored(item, earlier.FirstOrDefault(), isEdit: false);
            return;
        }

        if (wasListed && earlier.Count == 0)
        {
            earlier = Former.RenamedTo(item);
        }

        if (earlier.Count > 0)
        {
            MatchKnownKey(status, earlier, wasListed);
        }
        else if (wasListed || stored.Knows(item.Key))
        {
            MatchRemoved(status);
        }
        else
        {
            MatchNewKey(status);
        }
    }

    private void MatchKnownKey(ListedStatus status, List<StatusEntry> earlier, bool wasListed)
    {
        var item = status.Item!;
        var ofSameDate = earlier.Find(entry => entry.CreatedAt == item.Seconds);
        var latest = earlier[0];
        var keepsDate =
            ofSameDate is not null || item.DateVersion is null || listed.Contains(item.DateMark, item.DateVersion);
        if (keepsDate || Compare(item, latest)?.IsEditDespiteDate() != false)
        {
            NoteStored(item, ofSameDate ?? latest, isEdit: wasListed);
        }
        else
        {
            NoteReissue(status);
        }
    }

    // With the status trimmed or deleted, only the marks can tell that its key has been used again.
    private void MatchRemoved(ListedStatus status)
    {
        var item = status.Item!;
        var hasNewDate = listed.Contains(item.DateMark) && !listed.Contains(item.DateMark, item.DateVersion);
        var hasNewText = !RenamedItemMatcher.MarksOf(item.Content).Any(listed.Contains);
        if (hasNewDate && hasNewText)
        {
            NoteReissue(status);
        }
    }

    private void MatchNewKey(ListedStatus status)
    {
        var item = status.Item!;
        var original =
            stored.Recent.Count == 0
                ? null
                : Former.CandidatesFor(item).FirstOrDefault(entry => IsRenamed(item, entry));
        if (original is not null)
        {
            NoteStored(item, original, isEdit: true);
        }
        else if (status.State == ListedState.Present)
        {
            slotsByKey[item.Key] = new ItemSlot(item.Key, item.Date, isNew: true);
        }
    }

    private bool IsRenamed(ListedItem item, StatusEntry entry)
    {
        var sharesLink = ItemsByLink[ItemFacts.NormalizeLink(item.Content.Link)].Count() > 1;
        var isOneOfBatch = ItemsByBatch[BatchOf(item)].Count() > 1;
        return Compare(item, entry)?.IsRenamed(entry.CreatedAt, sharesLink, isOneOfBatch) == true;
    }

    /// <summary>Null if the stored status has been removed meanwhile.</summary>
    private ItemComparison? Compare(ListedItem item, StatusEntry entry) =>
        stored.FactsOf(entry) is { } storedFacts ? new ItemComparison(item, FactsOf(item), storedFacts) : null;

    private ItemFacts FactsOf(ListedItem item)
    {
        if (!factsByKey.TryGetValue(item.Key, out var facts))
        {
            facts = ItemFacts.Of(item.BuildAs(item.Key, item.Date));
            factsByKey[item.Key] = facts;
        }

        return facts;
    }

    private void NoteStored(ListedItem item, StatusEntry? entry, bool isEdit)
    {
        if (entry is null)
        {
            return;
        }

        // The item's own date keeps its offset, which the entry does not have.
        var date = entry.CreatedAt == item.Seconds ? item.Date : DateTimeOffset.FromUnixTimeSeconds(entry.CreatedAt);
        slotsByKey[item.Key] = new ItemSlot(entry.Id, date, isNew: false);
        if (isEdit)
        {
            editedKeys.Add(item.Key);
            Former.Claim(entry);
        }
    }

    /// <summary>Notes a new item under a key that an earlier one has taken.</summary>
    private void NoteReissue(ListedStatus status)
    {
        var item = status.Item!;
        if (IsStoredUnderOtherKey(item))
        {
            return;
        }

        var id = OrderedIds.WithPosition(item.Key, ShortHash.Number(item.DateVersion, status.Version));
        slotsByKey[item.Key] = new ItemSlot(id, item.Date, isNew: true);
    }

    // Some feeds number their items from the top, so that each new one passes every guid on to the next.
    private bool IsStoredUnderOtherKey(ListedItem item)
    {
        var facts = FactsOf(item);
        var ofSameDate = stored.At(item, item.Seconds).Select(stored.FactsOf).OfType<ItemFacts>();
        return ofSameDate.Any(other => (other.Link, other.Title, other.Body) == (facts.Link, facts.Title, facts.Body));
    }

    private void Arrange(DateTimeOffset now)
    {
        var placed = items.FindAll(item => slotsByKey.ContainsKey(item.Key));
        KeepUndatedInOrder([.. placed.Where(item => !item.HasOwnDate).Select(item => slotsByKey[item.Key])], now);
        OrderedIds.Arrange(placed.Select(item => slotsByKey[item.Key]), seconds =>
            stored.At(items[0], seconds).Select(entry => entry.Id)
        );
    }

    /// <summary>Undated items take the time of their poll, and those of polls in quick succession would mix.</summary>
    private static void KeepUndatedInOrder(List<ItemSlot> undated, DateTimeOffset now)
    {
        var floor = DateTimeOffset.MinValue;
        foreach (var slot in undated.AsEnumerable().Reverse())
        {
            floor = slot.Date > floor ? slot.Date : floor;
            if (slot.IsNew)
            {
                slot.Date = floor;
            }
        }

        // Later on, an item that is added below the others is news, and goes to the top.
        var ceiling = DateTimeOffset.MaxValue;
        foreach (var slot in undated)
        {
            if (slot.IsNew)
            {
                slot.Date = slot.Date > ceiling ? ceiling : slot.Date;
            }
            else if (now - slot.Date < UndatedStayTogether)
            {
                ceiling = slot.Date;
            }
        }
    }

    private ListedStatus ToDelivered(ListedStatus status)
    {
        var item = status.Item!;
        var isEdit = editedKeys.Contains(item.Key);
        if (!slotsByKey.TryGetValue(item.Key, out var slot) || !(slot.IsNew || isEdit))
        {
            return status with { State = ListedState.Withheld };
        }

        return new ListedStatus(slot.Id, () => item.BuildAs(slot.Id, slot.Date)) { Date = slot.Date, IsEdit = isEdit };
    }
}
