using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>What all the rows of an <see cref="EntryBucket"/> have in common.</summary>
internal readonly record struct BucketKey(bool Acked, int Level, bool Kept)
{
    public static BucketKey Of(EntryRow row) => new(row.IsAcked, row.Level, row.IsKept);
}

/// <summary>
/// The statuses of a timeline that every filter treats alike, so that a query merges whole buckets and skips nothing.
/// </summary>
internal sealed class EntryBucket
{
    private readonly EntryTable table;

    public EntryBucket(EntryTable table, bool acked, Span<int> handles)
    {
        this.table = table;

        // The latest time comes first, so a key is the time's complement. Among unacked statuses the two orders agree.
        ByDate = new OrderedEntries(table, StatusOrder.CompareByDate, row => ~row.CreatedAt, handles);
        InTimelineOrder = acked
            ? new OrderedEntries(table, StatusOrder.CompareInTimelineOrder, row => ~row.AckedAt, handles)
            : ByDate;

        foreach (var handle in handles)
        {
            ReadingSeconds += table[handle].ReadingSeconds;
        }
    }

    public OrderedEntries ByDate { get; }

    public OrderedEntries InTimelineOrder { get; }

    public int Count => ByDate.Count;

    public long ReadingSeconds { get; private set; }

    public void Add(int handle)
    {
        ReadingSeconds += table[handle].ReadingSeconds;
        ByDate.Add(handle);
        if (InTimelineOrder != ByDate)
        {
            InTimelineOrder.Add(handle);
        }
    }

    public void Remove(int handle)
    {
        ReadingSeconds -= table[handle].ReadingSeconds;
        ByDate.Remove(handle);
        if (InTimelineOrder != ByDate)
        {
            InTimelineOrder.Remove(handle);
        }
    }
}
