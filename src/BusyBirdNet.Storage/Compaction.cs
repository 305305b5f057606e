using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>
/// Gives free space back by copying every row to a new file. LiteDB's own <c>Rebuild()</c> fails on healthy files.
/// </summary>
internal static class Compaction
{
    /// <summary>Only the writer thread may call this.</summary>
    public static void Run(Database database, StatusIndex index, CancellationToken cancellation) =>
        database.Rewrite(target => CopyAll(database, target, index, cancellation));

    private static void CopyAll(Database source, LiteDatabase target, StatusIndex index, CancellationToken cancellation)
    {
        var bodies = 0;
        var tableNames = source.Read(engine => engine.GetCollectionNames().ToList());
        foreach (var name in tableNames)
        {
            var rowCount = CopyTable(source, target, name, cancellation);
            if (name == Tables.BodyTable)
            {
                bodies = rowCount;
            }
        }

        // What damage hides from a scan could still be salvaged from the old file, but not from the copy.
        var statuses = index.SnapshotBlocks().Sum(block => block.LiveRows.Count());
        if (statuses != bodies)
        {
            throw new InvalidDataException($"There are {statuses} statuses, but {bodies} bodies.");
        }
    }

    /// <summary>Returns the number of rows.</summary>
    public static int CopyTable(Database source, LiteDatabase target, string name, CancellationToken cancellation)
    {
        var rowCount = 0;
        foreach (var rows in source.ScanInSteps(name))
        {
            cancellation.ThrowIfCancellationRequested();
            target.GetCollection(name).Insert(rows);
            target.Checkpoint();
            rowCount += rows.Count;
        }

        return rowCount;
    }
}
