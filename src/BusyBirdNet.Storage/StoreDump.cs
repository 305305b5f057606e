using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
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
    public static int Read(Stream input, Database database, CancellationToken cancellation)
    {
        using var dump = new BinaryReader(input, Encoding.UTF8, leaveOpen: true);
        var version = ReadVersion(dump);
        var documents = ReadDocuments(dump);
        database.Commit(engine =>
        {
            foreach (var (kind, key, json) in documents)
            {
                engine.Documents(kind).Insert(Tables.Row(key, json));
            }
        });

        var statuses = 0;
        var blocksLeft = ReadCount(dump);
        while (blocksLeft > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var batchSize = Math.Min(blocksLeft, BlocksPerCommit);
            database.Commit(engine =>
            {
                for (var i = 0; i < batchSize; i++)
                {
                    statuses += RestoreBlock(dump, version, engine);
                }
            });
            database.CheckpointIfDue();
            blocksLeft -= batchSize;
        }

        return statuses;
    }

    /// <summary>Reads the undamaged statuses one by one, and stores nothing.</summary>
    public static IEnumerable<Status> ReadStatuses(Stream input)
    {
        using var dump = new BinaryReader(input, Encoding.UTF8, leaveOpen: true);
        var version = ReadVersion(dump);
        ReadDocuments(dump);
        var blockCount = ReadCount(dump);
        for (var i = 0; i < blockCount; i++)
        {
            var (block, bodies) = ReadBlock(dump, version);
            foreach (var row in block.LiveRows)
            {
                var body = bodies[row.Sequence];
                var isGarbled = version == Format1.Version && !Format1.IsJson(body);
                if (!isGarbled && !PlaceholderBody.Is(body))
                {
                    yield return new Status(row.ToEntry(), body);
                }
            }
        }
    }

    private static int ReadVersion(BinaryReader dump)
    {
        var version = dump.ReadInt32();
        if (version is < Database.OldestFormatVersion or > Database.FormatVersion)
        {
            throw new RefusedException(
                $"The backup has format version {version}, and this busybird reads up to {Database.FormatVersion}; "
                    + "upgrade busybird to restore it."
            );
        }

        return version;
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

    private static List<StoredDocument> ReadDocuments(BinaryReader dump)
    {
        var documents = new List<StoredDocument>();
        while (true)
        {
            var kind = dump.ReadString();
            if (kind == EndOfDocuments)
            {
                return documents;
            }

            var key = dump.ReadString();
            var json = dump.ReadString();
            documents.Add(new StoredDocument(kind, key, Encoding.UTF8.GetBytes(json)));
        }
    }

    private static void WriteBlock(BinaryWriter dump, EntryBlock block, StoreSnapshot snapshot)
    {
        dump.Write(block.Number);
        WriteBytes(dump, block.Bytes);
        foreach (var row in block.LiveRows)
        {
            WriteBytes(dump, snapshot.ReadBody(row));
        }
    }

    /// <summary>Returns the number of statuses in the block.</summary>
    private static int RestoreBlock(BinaryReader dump, int version, LiteDatabase engine)
    {
        var (block, bodies) = ReadBlock(dump, version);
        if (version == Format1.Version)
        {
            Format1.InsertBlock(engine, block, bodies);
        }
        else
        {
            engine.InsertBlock(block, bodies);
        }

        return bodies.Count;
    }

    private static (EntryBlock Block, Dictionary<long, byte[]> Bodies) ReadBlock(BinaryReader dump, int version)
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

        return (block, bodies);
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
