using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Support;
using LiteDB;

namespace BusyBirdNet.Tests.Storage;

/// <summary>Reads a closed store of any format as it is on disk, and changes nothing.</summary>
internal static class StoredRows
{
    /// <summary>The format's number and every row, as one text to compare.</summary>
    public static string Read(string folder)
    {
        using var database = Database.OpenReadOnly(new Disk(), folder);
        return database.Read(Describe);
    }

    /// <summary>The same for the copy that an upgrade kept, put back as the manual says: alone, with no log.</summary>
    public static string ReadKeptCopy(string folder)
    {
        using var restored = new ScratchFolder();
        File.Copy(Path.Combine(folder, Migration.CopyName), restored.File(Database.FileName));
        return Read(restored.Path);
    }

    private static string Describe(LiteDatabase engine)
    {
        var lines = new List<string> { $"Format {engine.UserVersion}" };
        foreach (var table in engine.GetCollectionNames().Order(StringComparer.Ordinal))
        {
            var rows = engine.GetCollection(table).Scan();
            lines.AddRange(rows.Select(row => $"{table} {row.Key()} {Convert.ToBase64String(row.Bytes())}"));
        }

        return string.Join('\n', lines);
    }
}
