using System.Text;
using BusyBirdNet.Backups;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Tests.Storage;

/// <summary>
/// Turns a closed store into format 1, for tests that need more than <c>Formats/1</c> holds.
/// <see cref="MigrationTests"/> checks that it writes the same rows as the release of that format did.
/// </summary>
internal static class Format1Writer
{
    private const int Version = 1;
    private const int HeaderLength = 58;
    private const int ChecksumLength = 4;

    public static void Downgrade(string folder)
    {
        using var database = Database.Open(new Disk(), folder, _ => { });
        database.Rewrite(target =>
        {
            target.UserVersion = Version;
            foreach (var table in database.Read(engine => engine.GetCollectionNames().ToList()))
            {
                var rows = database.ScanInSteps(table).SelectMany(step => step);
                target.GetCollection(table).Insert(rows.Select(row => Tables.Row(row.Key(), OldBytes(table, row))));
            }
        });
    }

    /// <summary>Writes a backup of format 1, with the keys, from a folder of the present format.</summary>
    public static async Task BackUpAsync(string folder, string path)
    {
        using var database = Database.OpenReadOnly(new Disk(), folder);
        var dump = database.Read(Dump);
        var keys = Directory
            .GetFiles(Path.Combine(folder, "keys"))
            .Select(key => ($"keys/{Path.GetFileName(key)}", File.ReadAllBytes(key)));

        await using var file = File.Create(path);
        await BackupArchive.WriteAsync(file, output => output.WriteAsync(dump).AsTask(), keys, DateTimeOffset.UtcNow);
    }

    private static byte[] OldBytes(string table, BsonDocument row) =>
        table switch
        {
            Tables.BodyTable => row.Bytes()[..^ChecksumLength],
            Tables.EntryTable => OldRows(ReadBlock(row)),
            _ => row.Bytes(),
        };

    private static EntryBlock ReadBlock(BsonDocument row) => new(row.Key().AsInt64, row.Bytes());

    private static byte[] OldRows(EntryBlock block) => [.. block.Rows.SelectMany(OldRow)];

    private static byte[] OldRow(EntryRow row)
    {
        const int TraitsOffset = 1;
        const byte OldTraits = 0b11111;

        byte[] bytes = [.. row.Bytes[..HeaderLength], .. row.Bytes[EntryRow.HeaderLength..]];
        bytes[TraitsOffset] &= OldTraits;
        return bytes;
    }

    private static byte[] Dump(LiteDatabase engine)
    {
        using var output = new MemoryStream();
        using var dump = new BinaryWriter(output);
        dump.Write(Version);
        foreach (var (kind, key, json) in engine.AllDocuments())
        {
            dump.Write(kind);
            dump.Write(key);
            dump.Write(Encoding.UTF8.GetString(json));
        }

        dump.Write("");
        dump.Write(engine.Entries().Count());
        foreach (var block in engine.Entries().Scan().Select(ReadBlock))
        {
            dump.Write(block.Number);
            WriteBytes(dump, OldRows(block));
            foreach (var row in block.LiveRows)
            {
                WriteBytes(dump, engine.FindStoredBody(row.Sequence)![..^ChecksumLength]);
            }
        }

        return output.ToArray();
    }

    private static void WriteBytes(BinaryWriter dump, byte[] bytes)
    {
        dump.Write(bytes.Length);
        dump.Write(bytes);
    }
}
