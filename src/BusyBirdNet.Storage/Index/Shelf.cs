using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

internal readonly record struct ShelfKey(bool Acked, int Level, bool Kept)
{
    public static ShelfKey Of(StatusEntry entry) => new(entry.IsAcked, entry.Level, entry.IsKept);
}

/// <summary>The statuses of a timeline that every filter treats alike, so that a query merges shelves and skips nothing.</summary>
internal sealed class Shelf
{
    public Shelf(bool acked)
    {
        // Among unacked statuses the two orders agree.
        ByDate = new OrderedEntries(StatusOrder.Newest);
        InTimelineOrder = acked ? new OrderedEntries(StatusOrder.Timeline) : ByDate;
    }

    public OrderedEntries ByDate { get; }

    public OrderedEntries InTimelineOrder { get; }

    public int Count => ByDate.Count;

    public long ReadingSeconds { get; private set; }

    public void Fill(Span<StatusEntry> entries)
    {
        OrderedEntries.Sort(entries, entry => -entry.CreatedAt, StatusOrder.Newest);
        ByDate.Fill(entries);
        if (InTimelineOrder != ByDate)
        {
            OrderedEntries.Sort(entries, entry => -entry.AckedAt, StatusOrder.Timeline);
            InTimelineOrder.Fill(entries);
        }

        foreach (var entry in entries)
        {
            ReadingSeconds += entry.ReadingSeconds;
        }
    }

    public void Add(StatusEntry entry)
    {
        ReadingSeconds += entry.ReadingSeconds;
        ByDate.Add(entry);
        if (InTimelineOrder != ByDate)
        {
            InTimelineOrder.Add(entry);
        }
    }

    public void Remove(StatusEntry entry)
    {
        ReadingSeconds -= entry.ReadingSeconds;
        ByDate.Remove(entry);
        if (InTimelineOrder != ByDate)
        {
            InTimelineOrder.Remove(entry);
        }
    }
}
