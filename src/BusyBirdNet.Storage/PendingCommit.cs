using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>What the next commit will write. Readers see none of it until it is on disk.</summary>
internal sealed class PendingCommit(StatusIndex index)
{
    private readonly Dictionary<int, HashSet<StatusEntry>> arriving = [];
    private long lastSequence = index.LastSequence;

    public List<EntryChange> Changes { get; } = [];

    public List<Status> Arrivals { get; } = [];

    public Dictionary<long, StatusEntry?[]> Blocks { get; } = [];

    public List<Action<LiteDatabase>> OtherWrites { get; } = [];

    public bool IsEmpty => Changes.Count + OtherWrites.Count == 0;

    /// <summary>Adds the status and gives its entry, unless this commit already adds its id.</summary>
    /// <param name="replaced">The remembered id that gives way to it.</param>
    public StatusEntry? TryAdd(StatusEntry entry, byte[] body, StatusEntry? replaced)
    {
        if (!arriving.TryGetValue(entry.TimelineId, out var ids))
        {
            arriving[entry.TimelineId] = ids = new HashSet<StatusEntry>(IdComparer.Instance);
        }

        if (!ids.Add(entry))
        {
            return null;
        }

        if (replaced is not null)
        {
            Change(replaced, null);
        }

        entry = entry with { Sequence = ++lastSequence };
        Change(null, entry);
        Arrivals.Add(new Status(entry, body));
        return entry;
    }

    public void Change(StatusEntry? before, StatusEntry? after)
    {
        var change = new EntryChange(before, after);
        var (number, slot) = Math.DivRem(change.Entry.Sequence, EntryBlocks.Size);
        if (!Blocks.TryGetValue(number, out var block))
        {
            Blocks[number] = block = index.CopyBlock(number);
        }

        block[slot] = after;
        Changes.Add(change);
    }

    public void WriteTo(LiteDatabase engine)
    {
        var (bodies, entries) = (engine.Bodies(), engine.Entries());
        if (Arrivals.Count > 0)
        {
            bodies.Insert(Arrivals.Select(status => Tables.Row(status.Entry.Sequence, status.Body)));
        }

        foreach (var change in Changes.Where(change => change is { Before.IsGone: false, After: null or { IsGone: true } }))
        {
            bodies.Delete(change.Entry.Sequence);
        }

        foreach (var (number, block) in Blocks)
        {
            // The last block stays even when empty: it tells the next start which numbers are spent.
            _ = EntryBlocks.IsEmpty(block) && number != lastSequence / EntryBlocks.Size
                ? entries.Delete(number)
                : entries.Upsert(Tables.Row(number, EntryBlocks.Write(block)));
        }

        OtherWrites.ForEach(write => write(engine));
    }
}
