using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Maps a feed's items to statuses.</summary>
internal sealed class FeedStatuses(Feed feed, StatusOrigin origin)
{
    /// <summary>The feed was read with a login or a key.</summary>
    public bool IsPrivate { get; init; }

    /// <summary>
    /// Each status is listed by its item's key. It is built with the id that it has if the file is read by itself.
    /// </summary>
    /// <param name="scope">The source's <see cref="Poll.IdScope"/>.</param>
    public IReadOnlyList<ListedStatus> List(string scope, Func<string, bool> wasListed)
    {
        var items = ItemIds.Assign(feed, scope, wasListed).ToList();
        var renamedItems = new RenamedItemMatcher(items, wasListed);
        var writer = new FeedStatusWriter(feed, origin, IsPrivate);
        var statuses = new List<ListedStatus>();
        var slots = new List<ItemSlot>();
        var undatedCount = 0;
        foreach (var (item, key, marks) in items)
        {
            // An item without a date, or dated in the future, gets the present time. Statuses sort by the second, so
            // a step back for each such item keeps the feed's order.
            if (item.Date is not { } date || date > origin.Now)
            {
                date = origin.Now.AddSeconds(-undatedCount);
                undatedCount++;
            }

            var slot = new ItemSlot(key, date, isNew: true);
            var isRenamed = !wasListed(key) && renamedItems.WasSeen(item);
            var status = new ListedStatus(key, () => writer.Write(item, slot.Id, date))
            {
                Item = new ListedItem(item, key, date, (id, time) => writer.Write(item, id, time)),
                Marks = [.. marks, .. RenamedItemMatcher.MarksOf(item)],
                Date = date,
                Version = VersionOf(item),
                State = isRenamed ? ListedState.Withheld : ListedState.Present,
            };
            statuses.Add(status);
            slots.Add(slot);
        }

        OrderedIds.Arrange(slots, storedIdsAt: _ => []);
        return statuses;
    }

    // Versions are stored. If more went into them, every item would look edited after an upgrade.
    private static string VersionOf(FeedItem item)
    {
        var mediaUrls = item.Media.Select(file => file.Url.AbsoluteUri);
        return ShortHash.Of([item.KeyTitle, item.Body?.Content, item.WrittenLink, .. mediaUrls]);
    }
}
