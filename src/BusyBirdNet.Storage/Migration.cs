using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>
/// Upgrades a store of format 1. It writes a whole new file, which then takes the old one's name at one moment, so a
/// kill leaves either the old store or the new.
/// </summary>
/// <param name="report">Gets a sentence as the upgrade starts, after each tenth of it, and as it ends.</param>
internal sealed class Migration(Disk disk, string folder, Action<string> report)
{
    /// <summary>The old data file, kept to go back to.</summary>
    public const string CopyName = Database.FileName + ".format1";

    private const int BlocksPerCheckpoint = 50;
    private const int CopyStepBytes = 1024 * 1024;

    private string DataPath => Path.Combine(folder, Database.FileName);

    private string CopyPath => Path.Combine(folder, CopyName);

    public void RunIfNeeded()
    {
        if (!File.Exists(DataPath) || ReadVersion() != Format1.Version)
        {
            return;
        }

        report($"Upgrading the store to format {Database.FormatVersion}.");
        using var database = Database.Open(disk, folder, _ => { });

        // By now the log has been emptied into the data file, so a copy of that file alone is the whole store.
        database.Rewrite(target =>
        {
            KeepCopy();
            Fill(database, target);
        });
        report($"The store is upgraded. The old one is kept as {CopyPath}, which you can delete.");
    }

    /// <summary>
    /// Takes the block's bodies from a scan of all bodies, which are in the same order as the blocks.
    /// </summary>
    private static Dictionary<long, byte[]> TakeBodies(EntryBlock block, IEnumerator<BsonDocument> allBodies)
    {
        var bodies = new Dictionary<long, byte[]>();
        foreach (var row in block.LiveRows)
        {
            if (!allBodies.MoveNext() || allBodies.Current.Key() != row.Sequence)
            {
                throw new InvalidDataException("The statuses and their bodies do not match.");
            }

            bodies.Add(row.Sequence, allBodies.Current.Bytes());
        }

        return bodies;
    }

    private int ReadVersion()
    {
        using var database = Database.OpenReadOnly(disk, folder);
        return database.Read(engine => engine.UserVersion);
    }

    private void KeepCopy()
    {
        var unfinishedPath = CopyPath + ".part";
        try
        {
            CopyDataFile(unfinishedPath);
            disk.Replace(unfinishedPath, CopyPath);
            disk.SyncFolder(folder);
        }
        finally
        {
            File.Delete(unfinishedPath);
        }
    }

    private void CopyDataFile(string targetPath)
    {
        using var source = new FileStream(DataPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var target = disk.Open(targetPath);
        disk.SetLength(target, 0);
        var buffer = new byte[CopyStepBytes];
        while (source.Position < source.Length)
        {
            var position = source.Position;
            var length = source.Read(buffer);
            disk.Write(target, buffer.AsSpan(0, length), position);
        }

        disk.Sync(target);
    }

    private void Fill(Database source, LiteDatabase target)
    {
        var tables = source.Read(engine => engine.GetCollectionNames().ToList());
        foreach (var table in tables.Except([Tables.EntryTable, Tables.BodyTable]))
        {
            Compaction.CopyTable(source, target, table, CancellationToken.None);
        }

        var blockCount = source.Read(engine => engine.Entries().Count());
        using var allBodies = source.ScanInSteps(Tables.BodyTable).SelectMany(rows => rows).GetEnumerator();
        var oldBlocks = source.ScanInSteps(Tables.EntryTable).SelectMany(rows => rows);
        var blocksDone = 0;
        foreach (var batch in oldBlocks.Chunk(BlocksPerCheckpoint))
        {
            foreach (var row in batch)
            {
                var block = Format1.ReadBlock(row.Key().AsInt64, row.Bytes());
                var bodies = TakeBodies(block, allBodies);
                target.InsertBlock(Format1.Complete(block, bodies), bodies);
            }

            target.Checkpoint();
            ReportProgress(blocksDone, blocksDone + batch.Length, blockCount);
            blocksDone += batch.Length;
        }

        // A body without an entry means that damage hides a block, which could still be salvaged from the old file.
        if (allBodies.MoveNext())
        {
            throw new InvalidDataException("There are more bodies than statuses.");
        }
    }

    private void ReportProgress(long doneBefore, long doneNow, long total)
    {
        var tenths = doneNow * 10 / total;
        if (tenths > doneBefore * 10 / total && doneNow < total)
        {
            report($"Upgrading the store: {tenths * 10}%.");
        }
    }
}
