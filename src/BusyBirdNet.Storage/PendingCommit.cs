using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>What the next commit will write. Readers see none of it until it is on disk.</summary>
internal sealed class PendingCommit(StatusIndex index)
{
    private readonly HashSet<(int TimelineId, string Id)> arrivingIds = [];

    // The new entries, by block number and then by sequence number. Null empties a slot.
    private readonly Dictionary<long, Dictionary<long, StatusEntry?>> entriesByBlock = [];
    private long lastSequence = index.LastSequence;

    public List<EntryChange> Changes { get; } = [];

    public List<Status> Arrivals { get; } = [];

    /// <summary>The changed blocks as they will be. They are built once, so read this after the last change.</summary>
    public List<EntryBlock> Blocks =>
        field ??= [.. entriesByBlock.Select(block => index.GetBlock(block.Key).With(block.Value))];

    /// <summary>Writes that the index does not hold: documents and edited bodies.</summary>
    public List<Action<LiteDatabase>> OtherWrites { get; } = [];

    public bool IsEmpty => Changes.Count == 0 && OtherWrites.Count == 0;

    /// <summary>Adds the status and returns its numbered entry, or null if this commit already adds its id.</summary>
    /// <param name="replaced">The remembered id that gives way to the status.</param>
    public StatusEntry? TryAdd(StatusEntry entry, byte[] body, StatusEntry? replaced)
    {
        if (!arrivingIds.Add((entry.TimelineId, entry.Id)))
        {
            return null;
        }

        if (replaced is not null)
        {
            Forget(replaced);
        }

        lastSequence++;
        var numbered = entry with { Sequence = lastSequence };
        Change(before: null, numbered);
        Arrivals.Add(new Status(numbered, body));
        return numbered;
    }

    /// <summary>Removes the entry without remembering its id.</summary>
    public void Forget(StatusEntry entry) => Change(entry, after: null);

    /// <summary>A commit may change each status at most once.</summary>
    public void Change(StatusEntry? before, StatusEntry? after)
    {
        var change = new EntryChange(before, after);
        var sequence = change.Entry.Sequence;
        var blockEntries = entriesByBlock.GetOrAdd(sequence / EntryBlock.Size, () => []);
        blockEntries.Add(sequence, after);
        Changes.Add(change);
    }

    public void WriteTo(LiteDatabase engine)
    {
        WriteBodies(engine.Bodies());
        WriteBlocks(engine.Entries());
        foreach (var write in OtherWrites)
        {
            write(engine);
        }
    }

    private void WriteBodies(ILiteCollection<BsonDocument> bodies)
    {
        if (Arrivals.Count > 0)
        {
            bodies.Insert(Arrivals.Select(status => Tables.BodyRow(status.Entry.Sequence, status.Body)));
        }

        foreach (var change in Changes)
        {
            if (change.RemovesBody)
            {
                bodies.Delete(change.Entry.Sequence);
            }
        }
    }

    private void WriteBlocks(ILiteCollection<BsonDocument> entries)
    {
        foreach (var block in Blocks)
        {
            // The last block stays even when empty, as it tells the next start which sequence numbers are spent.
            var isLast = block.Number == lastSequence / EntryBlock.Size;
            if (block.IsEmpty && !isLast)
            {
                entries.Delete(block.Number);
            }
            else
            {
                entries.Upsert(Tables.Row(block.Number, block.Bytes));
            }
        }
    }
}
