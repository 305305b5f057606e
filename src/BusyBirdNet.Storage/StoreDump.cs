using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>Writes and reads the whole store as one stream, which is what a backup holds.</summary>
/// <remarks>
/// Changing this layout needs a new format version.
/// <code>
/// int      format version
/// for each document:
///   string   kind
///   string   key
///   string   JSON
/// string   "", which ends the documents
/// int      number of blocks
/// for each block, by rising number:
///   long     number
///   bytes    rows, as in EntryBlock
///   for each row that is not gone:
///     bytes    body, without its checksum
/// </code>
/// Numbers and strings are as <see cref="BinaryWriter"/> writes them, in UTF-8. Bytes follow their length as an int.
/// </remarks>
internal static class StoreDump
{
    private const string EndOfDocuments = "";
    private const int BlocksPerCommit = 50;

    /// <param name="adapt">Returns each document as it is to be kept, or null to leave it out.</param>
    public static void Write(
        StoreSnapshot snapshot,
        Stream output,
        Func<string, JsonElement, JsonElement?> adapt,
        CancellationToken cancellation
    )
    {
        using var dump = new BinaryWriter(output, Encoding.UTF8, leaveOpen: true);
        dump.Write(Database.FormatVersion);
        WriteDocuments(dump, snapshot.Documents, adapt);

        dump.Write(snapshot.Blocks.Count);
        var blocks = snapshot.Blocks.OrderBy(block => block.Number);
        foreach (var block in blocks)
        {
            cancellation.ThrowIfCancellationRequested();
            WriteBlock(dump, block, snapshot);
        }
    }

    /// <summary>Fills a new store, and returns the number of statuses.</summary>
    public static int Read(Stream input, Database database)
    {
        using var dump = new BinaryReader(input, Encoding.UTF8, leaveOpen: true);
        var version = dump.ReadInt32();
        if (version is < Database.OldestFormatVersion or > Database.FormatVersion)
        {
            throw new RefusedException(
                $"The backup has format version {version}, and this busybird reads up to {Database.FormatVersion}; "
                    + "upgrade busybird to restore it."
            );
        }

        database.Commit(engine => ReadDocuments(dump, engine));

        var statuses = 0;
        var blocksLeft = ReadCount(dump);
        while (blocksLeft > 0)
        {
            var batchSize = Math.Min(blocksLeft, BlocksPerCommit);
            database.Commit(engine =>
            {
                for (var i = 0; i < batchSize; i++)
                {
                    statuses += ReadBlock(dump, version, engine);
                }
            });
            database.CheckpointIfDue();
            blocksLeft -= batchSize;
        }

        return statuses;
    }

    private static void WriteDocuments(
        BinaryWriter dump,
        List<StoredDocument> documents,
        Func<string, JsonElement, JsonElement?> adapt
    )
    {
        foreach (var (kind, key, json) in documents)
        {
            if (adapt(kind, Tables.ParseJson(json)) is { } adapted)
            {
                dump.Write(kind);
                dump.Write(key);
                dump.Write(adapted.GetRawText());
            }
        }

        dump.Write(EndOfDocuments);
    }

    private static void ReadDocuments(BinaryReader dump, LiteDatabase engine)
    {
        while (true)
        {
            var kind = dump.ReadString();
            if (kind == EndOfDocuments)
            {
                return;
            }

            var key = dump.ReadString();
            var json = dump.ReadString();
            engine.Documents(kind).Insert(Tables.Row(key, Encoding.UTF8.GetBytes(json)));
        }
    }

    private static void WriteBlock(BinaryWriter dump, EntryBlock block, StoreSnapshot snapshot)
    {
        dump.Write(block.Number);
        WriteBytes(dump, block.Bytes);
        foreach (var row in block.LiveRows)
        {
            WriteBytes(dump, snapshot.ReadBody(row.Sequence));
        }
    }

    /// <summary>Returns the number of statuses in the block.</summary>
    private static int ReadBlock(BinaryReader dump, int version, LiteDatabase engine)
    {
        var number = dump.ReadInt64();
        var rows = ReadBytes(dump);
        var isFormat1 = version == Format1.Version;
        var block = isFormat1 ? Format1.ReadBlock(number, rows) : new EntryBlock(number, rows);
        var bodies = new Dictionary<long, byte[]>();
        foreach (var row in block.LiveRows)
        {
            bodies.Add(row.Sequence, ReadBytes(dump));
        }

        engine.InsertBlock(isFormat1 ? Format1.Complete(block, bodies) : block, bodies);
        return bodies.Count;
    }

    private static void WriteBytes(BinaryWriter dump, byte[] bytes)
    {
        dump.Write(bytes.Length);
        dump.Write(bytes);
    }

    private static byte[] ReadBytes(BinaryReader dump)
    {
        var bytes = new byte[ReadCount(dump)];
        dump.ReadExactly(bytes);
        return bytes;
    }

    private static int ReadCount(BinaryReader dump)
    {
        var count = dump.ReadInt32();
        if (count < 0)
        {
            throw new InvalidDataException("A count is negative.");
        }

        return count;
    }
}
