using System.Text;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Polling;

/// <summary>The stored statuses of one feed, looked up as a poll needs them. Bodies are read only on demand.</summary>
/// <param name="timelineIds">Rules may have copied or moved a status to any timeline.</param>
/// <param name="listedCount">How many items the feed lists now.</param>
internal sealed class StoredItems(IStatusStore store, Source source, IReadOnlyList<int> timelineIds, int listedCount)
{
    private const int ExtraRecent = 200;
    private const int FirstBatchSize = 4;

    private readonly Dictionary<long, ILookup<string, StatusEntry>> entriesBySecond = [];
    private readonly Dictionary<long, ItemFacts?> factsBySequence = [];

    /// <summary>The source's latest items, newest first.</summary>
    public IReadOnlyList<StatusEntry> Recent => field ??= ListRecent();

    private ILookup<string, StatusEntry> RecentByKey => field ??= Recent.ToLookup(entry => OrderedIds.KeyOf(entry.Id));

    /// <summary>A timeline's statuses of one second whose ids have the same scope as this one, by their keys.</summary>
    public static ILookup<string, StatusEntry> ListAt(IStatusStore store, int timelineId, string id, long seconds)
    {
        var prefix = OrderedIds.PrefixOf(id);
        bool Belongs(StatusEntry entry) =>
            entry.CreatedAt == seconds && entry.Id.StartsWith(prefix, StringComparison.Ordinal);

        // Ids sort downwards, and no hex digit comes after the tilde.
        var start = new StatusEntry { CreatedAt = seconds, Utf8Id = Encoding.UTF8.GetBytes(prefix + "~") };
        var query = new StatusQuery(timelineId) { ByDate = true, From = start };
        for (var count = FirstBatchSize; ; count *= 4)
        {
            var entries = store.List(query, count);
            if (entries.Count < count || !Belongs(entries[^1]))
            {
                var items = entries.TakeWhile(Belongs).Where(entry => OrderedIds.IsFeedId(entry.Id));
                return items.ToLookup(entry => OrderedIds.KeyOf(entry.Id));
            }
        }
    }

    /// <summary>The items of the same feed that are dated at this Unix time, whoever brought them.</summary>
    public IEnumerable<StatusEntry> At(ListedItem sibling, long seconds) =>
        ByKeyAt(sibling, seconds).SelectMany(entries => entries);

    /// <summary>The statuses whose ids were made from the item's key, the latest arrival first.</summary>
    public List<StatusEntry> WithKeyOf(ListedItem item)
    {
        var withPlainId = timelineIds
            .Select(timelineId => store.Find(timelineId, item.Key))
            .OfType<StatusEntry>()
            .Where(entry => entry.TimelineId == source.TimelineId || IsOwn(entry));
        var entries = RecentByKey[item.Key].Concat(ByKeyAt(item, item.Seconds)[item.Key]).Concat(withPlainId);
        return [.. entries.OrderByDescending(entry => entry.Sequence)];
    }

    public bool IsOwn(StatusEntry entry) => entry.Source == source.Hash;

    /// <summary>Whether the timeline remembers the id, if only as trimmed or deleted.</summary>
    public bool Knows(string id) => store.Knows(source.TimelineId, id);

    /// <summary>Null if the status has been removed meanwhile.</summary>
    public ItemFacts? FactsOf(StatusEntry entry)
    {
        if (!factsBySequence.TryGetValue(entry.Sequence, out var facts))
        {
            using var body = store.Load(entry)?.Parse();
            facts = body is null ? null : ItemFacts.Of(body.RootElement);
            factsBySequence[entry.Sequence] = facts;
        }

        return facts;
    }

    private ILookup<string, StatusEntry> ByKeyAt(ListedItem sibling, long seconds)
    {
        if (!entriesBySecond.TryGetValue(seconds, out var entries))
        {
            entries = ListAt(store, source.TimelineId, sibling.Key, seconds);
            entriesBySecond[seconds] = entries;
        }

        return entries;
    }

    private List<StatusEntry> ListRecent()
    {
        var query = new StatusQuery(timelineIds) { ByDate = true, Source = source.Hash };
        var entries = store.List(query, listedCount + ExtraRecent);
        return [.. entries.Where(entry => OrderedIds.IsFeedId(entry.Id)).DistinctBy(entry => entry.Id)];
    }
}
