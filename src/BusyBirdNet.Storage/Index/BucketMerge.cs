using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>Lists a page by merging buckets, each of which is already sorted.</summary>
internal static class BucketMerge
{
    public static List<StatusEntry> List(
        IEnumerable<KeyValuePair<BucketKey, EntryBucket>> buckets,
        StatusQuery query,
        int count
    )
    {
        // Each bucket's walk is queued by the entry that it has reached.
        var walks = new PriorityQueue<IEnumerator<EntryRow>, StatusEntry>(Comparer<StatusEntry>.Create(query.Order));
        void Advance(IEnumerator<EntryRow> walk)
        {
            if (walk.MoveNext())
            {
                walks.Enqueue(walk, walk.Current.ToEntry());
            }
        }

        EntryRow? from = query.From is null ? null : EntryRow.Of(query.From);
        foreach (var (key, bucket) in buckets)
        {
            Advance(Walk(key, bucket, query, from).GetEnumerator());
        }

        var page = new List<StatusEntry>();
        while (page.Count < count && walks.TryDequeue(out var walk, out var entry))
        {
            if (query.AdmitsTimes(entry))
            {
                page.Add(entry);
            }

            Advance(walk);
        }

        return page;
    }

    private static IEnumerable<EntryRow> Walk(BucketKey key, EntryBucket bucket, StatusQuery query, EntryRow? from)
    {
        if (query.ByDate)
        {
            return bucket.ByDate.Walk(from, query.Reversed);
        }

        // An unacked bucket is sorted by date alone, so it cannot be searched for an acked row. All of it comes before.
        if (!key.Acked && from is { IsAcked: true })
        {
            return query.Reversed ? bucket.InTimelineOrder.Walk(from: null, reversed: true) : [];
        }

        return bucket.InTimelineOrder.Walk(from, query.Reversed);
    }
}
