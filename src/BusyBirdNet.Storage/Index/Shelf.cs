namespace BusyBirdNet.Storage.Index;

internal readonly record struct ShelfKey(bool Acked, int Level, bool Kept)
{
    public static ShelfKey Of(EntryRow row) => new(row.IsAcked, row.Level, row.IsKept);
}

/// <summary>The statuses of a timeline that every filter treats alike, so that a query merges shelves and skips nothing.</summary>
internal sealed class Shelf
{
    private readonly EntryTable table;

    public Shelf(EntryTable table, bool acked, Span<int> handles)
    {
        // Among unacked statuses the two orders agree.
        this.table = table;
        ByDate = new OrderedEntries(table, EntryRow.ByDate, row => ~row.CreatedAt, handles);
        InTimelineOrder = acked
            ? new OrderedEntries(table, EntryRow.InTimelineOrder, row => ~row.AckedAt, handles)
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
