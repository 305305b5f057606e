using System.Collections.Concurrent;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>
/// The whole store as of one moment, while writes go on. Bodies stay in the database, and until the snapshot is
/// disposed it saves each one that a commit is about to edit or remove.
/// </summary>
internal sealed class StoreSnapshot : IDisposable
{
    private readonly ConcurrentDictionary<long, byte[]?> savedBodies = new();
    private readonly Database database;
    private readonly StoreWriter writer;
    private readonly DamagedBodies damaged;

    private StoreSnapshot(Database database, StatusIndex index, StoreWriter writer, DamagedBodies damaged)
    {
        this.damaged = damaged;
        this.database = database;
        this.writer = writer;
        Blocks = index.SnapshotBlocks();
        Documents = database.Read(engine => engine.AllDocuments().ToList());
        writer.Committing += SaveOutdatedBodies;
    }

    public List<EntryBlock> Blocks { get; }

    public List<StoredDocument> Documents { get; }

    /// <summary>How many placeholders <see cref="ReadBody"/> has returned for damaged bodies.</summary>
    public int DamagedCount { get; private set; }

    /// <summary>Takes the snapshot on the writer thread, so that no commit falls within it.</summary>
    public static Task<StoreSnapshot> TakeAsync(
        Database database,
        StatusIndex index,
        StoreWriter writer,
        DamagedBodies damaged
    ) => writer.RunAsync(_ => new StoreSnapshot(database, index, writer, damaged));

    public byte[] ReadBody(EntryRow row)
    {
        // The database is read first. If a commit has changed the body by then, the old one has been saved.
        var current = ReadCurrentBody(row.Sequence);
        var stored = savedBodies.GetValueOrDefault(row.Sequence, current)
            ?? throw new InvalidDataException("A status has no body.");
        if (StoredBody.Unpack(stored) is { } body)
        {
            return body;
        }

        var entry = row.ToEntry();
        damaged.Add(entry);
        DamagedCount++;
        return PlaceholderBody.For(entry);
    }

    public void Dispose() => writer.Committing -= SaveOutdatedBodies;

    private byte[]? ReadCurrentBody(long sequence) => database.Read(engine => engine.FindStoredBody(sequence));

    private void SaveOutdatedBodies(PendingCommit commit)
    {
        foreach (var change in commit.Changes)
        {
            if (change.OutdatesBody)
            {
                savedBodies.GetOrAdd(change.Entry.Sequence, ReadCurrentBody);
            }
        }
    }
}
