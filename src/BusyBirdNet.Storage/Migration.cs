using BusyBirdNet.Core;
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

    private const int BytesPerCheckpoint = 2 * 1024 * 1024;
    private const int CopyStepBytes = 1024 * 1024;

    private string DataPath => Path.Combine(folder, Database.FileName);

    private string CopyPath => Path.Combine(folder, CopyName);

    public void Run(Database database)
    {
        report($"Upgrading the store to format {Database.FormatVersion}.");
        try
        {
            database.Rewrite(target =>
            {
                Fill(database, target);

                // The copy comes last, so that an upgrade that fails leaves nothing behind to take up room.
                KeepCopy();
            });
        }
        catch (RefusedException refusal) when (refusal.Reason == Refusal.DiskFull)
        {
            throw DatabaseErrors.NoRoomToUpgrade(DataPath, neededBytes: 2 * database.SizeInBytes, refusal);
        }

        report($"The store is upgraded. The old one is kept as {CopyPath}; delete it once you will not go back.");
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

    /// <summary>A rewrite first empties the log into the data file, so that file alone is the whole store.</summary>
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
        var bytesInLog = 0L;
        foreach (var row in oldBlocks)
        {
            var block = Format1.ReadBlock(row.Key().AsInt64, row.Bytes());
            var bodies = TakeBodies(block, allBodies);
            Format1.InsertBlock(target, block, bodies);

            // The new file's log is in memory until a checkpoint.
            bytesInLog += block.Bytes.Length + bodies.Values.Sum(body => (long)body.Length);
            if (bytesInLog >= BytesPerCheckpoint)
            {
                target.Checkpoint();
                bytesInLog = 0;
            }

            blocksDone++;
            ReportProgress(blocksDone, blockCount);
        }

        target.Checkpoint();

        // A body without an entry means that damage hides a block, which could still be salvaged from the old file.
        if (allBodies.MoveNext())
        {
            throw new InvalidDataException("There are more bodies than statuses.");
        }
    }

    private void ReportProgress(long blocksDone, long blockCount)
    {
        var tenths = blocksDone * 10 / blockCount;
        var tenthsBefore = (blocksDone - 1) * 10 / blockCount;
        if (tenths > tenthsBefore && blocksDone < blockCount)
        {
            report($"Upgrading the store: {tenths * 10}%.");
        }
    }
}
