using System.Runtime.InteropServices;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>What the next commit will write. Readers see none of it until it is on disk.</summary>
internal sealed class PendingCommit(StatusIndex index)
{
    private readonly HashSet<(int TimelineId, string Id)> arriving = [];
    private readonly Dictionary<long, Dictionary<long, StatusEntry?>> changedSlots = [];
    private long lastSequence = index.LastSequence;

    public List<EntryChange> Changes { get; } = [];

    public List<Status> Arrivals { get; } = [];

    /// <summary>As they will be. Not to be read until every change is noted.</summary>
    public List<EntryBlock> Blocks =>
        field ??= [.. changedSlots.Select(block => index.Block(block.Key).With(block.Value))];

    public List<Action<LiteDatabase>> OtherWrites { get; } = [];

    public bool IsEmpty => Changes.Count + OtherWrites.Count == 0;

    /// <summary>Adds the status and gives its entry, unless this commit already adds its id.</summary>
    /// <param name="replaced">The remembered id that gives way to it.</param>
    public StatusEntry? TryAdd(StatusEntry entry, byte[] body, StatusEntry? replaced)
    {
        if (!arriving.Add((entry.TimelineId, entry.Id)))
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

    /// <summary>At most once for each status.</summary>
    public void Change(StatusEntry? before, StatusEntry? after)
    {
        var change = new EntryChange(before, after);
        (
            CollectionsMarshal.GetValueRefOrAddDefault(
                changedSlots,
                change.Entry.Sequence / EntryBlock.Size,
                out _
            ) ??= []
        ).Add(change.Entry.Sequence, after);
        Changes.Add(change);
    }

    public void WriteTo(LiteDatabase engine)
    {
        var (bodies, entries) = (engine.Bodies(), engine.Entries());
        if (Arrivals.Count > 0)
        {
            bodies.Insert(Arrivals.Select(status => Tables.Row(status.Entry.Sequence, status.Body)));
        }

        foreach (
            var change in Changes.Where(change => change is { Before.IsGone: false, After: null or { IsGone: true } })
        )
        {
            bodies.Delete(change.Entry.Sequence);
        }

        foreach (var block in Blocks)
        {
            // The last block stays even when empty: it tells the next start which numbers are spent.
            _ =
                block.IsEmpty && block.Number != lastSequence / EntryBlock.Size
                    ? entries.Delete(block.Number)
                    : entries.Upsert(Tables.Row(block.Number, block.Bytes));
        }

        OtherWrites.ForEach(write => write(engine));
    }
}
