using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>Gives free space back by copying every row to a new file. LiteDB's own <c>Rebuild()</c> fails on healthy files.</summary>
internal static class Compaction
{
    /// <summary>For the one writer.</summary>
    public static void Run(Database database, StatusIndex index, CancellationToken cancellation) =>
        database.Rewrite(fresh =>
        {
            var bodies = 0;
            foreach (var name in database.Read(engine => engine.GetCollectionNames().ToList()))
            {
                for (
                    var after = BsonValue.MinValue;
                    database.Read(engine => engine.GetCollection(name).RowsAfter(after)) is [.., var last] rows;
                    after = last.Key()
                )
                {
                    cancellation.ThrowIfCancellationRequested();
                    fresh.GetCollection(name).Insert(rows);
                    fresh.Checkpoint();
                    bodies += name == Tables.BodyTable ? rows.Count : 0;
                }
            }

            // What damage hides from a scan could still be salvaged from the old file, but not from the copy.
            if (index.Blocks().Sum(block => block.Live.Count()) is var statuses && statuses != bodies)
            {
                throw new InvalidDataException($"There are {statuses} statuses, but {bodies} bodies.");
            }
        });
}
