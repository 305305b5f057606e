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

    private StoreSnapshot(Database database, StatusIndex index, StoreWriter writer)
    {
        this.database = database;
        this.writer = writer;
        Blocks = index.SnapshotBlocks();
        Documents = database.Read(engine => engine.AllDocuments().ToList());
        writer.Committing += SaveOutdatedBodies;
    }

    public List<EntryBlock> Blocks { get; }

    public List<StoredDocument> Documents { get; }

    /// <summary>Takes the snapshot on the writer thread, so that no commit falls within it.</summary>
    public static Task<StoreSnapshot> TakeAsync(Database database, StatusIndex index, StoreWriter writer) =>
        writer.RunAsync(_ => new StoreSnapshot(database, index, writer));

    public byte[] ReadBody(long sequence)
    {
        // The database is read first. If a commit has changed the body by then, the old one has been saved.
        var current = ReadCurrentBody(sequence);
        return savedBodies.GetValueOrDefault(sequence, current)
            ?? throw new InvalidDataException("A status has no body.");
    }

    public void Dispose() => writer.Committing -= SaveOutdatedBodies;

    private byte[]? ReadCurrentBody(long sequence) => database.Read(engine => engine.FindBody(sequence));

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
