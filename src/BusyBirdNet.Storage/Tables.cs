using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>The collections. Every document is a key and bytes of our own, as LiteDB's mapper alters text, case and times.</summary>
internal static class Tables
{
    public const string IdentityKey = "identity";
    public const string BodyTable = "bodies";
    public const string EntryTable = "entries";

    private const string DocumentPrefix = "doc_";
    private const int ScanStepBytes = 2 << 20;

    public static ILiteCollection<BsonDocument> Meta(this LiteDatabase engine) => engine.GetCollection("meta");

    /// <summary>Keyed by sequence number.</summary>
    public static ILiteCollection<BsonDocument> Bodies(this LiteDatabase engine) => engine.GetCollection(BodyTable);

    /// <summary>Keyed by block number; see <see cref="Index.EntryBlock"/>.</summary>
    public static ILiteCollection<BsonDocument> Entries(this LiteDatabase engine) => engine.GetCollection(EntryTable);

    public static string DocumentTable(string kind) => DocumentPrefix + kind;

    public static ILiteCollection<BsonDocument> Documents(this LiteDatabase engine, string kind) =>
        engine.GetCollection(DocumentTable(kind));

    public static List<string> DocumentKinds(this LiteDatabase engine) =>
        [
            .. engine
                .GetCollectionNames()
                .Where(name => name.StartsWith(DocumentPrefix, StringComparison.Ordinal))
                .Select(name => name[DocumentPrefix.Length..]),
        ];

    public static IEnumerable<(string Kind, string Key, byte[] Bytes)> AllDocuments(this LiteDatabase engine) =>
        engine
            .DocumentKinds()
            .SelectMany(kind =>
                engine.Documents(kind).FindAll().Select(row => (kind, row.Key().AsString, row.Bytes()))
            );

    /// <summary>From the table's index alone.</summary>
    public static List<BsonValue> Keys(this ILiteCollection<BsonDocument> table) =>
        [.. table.Query().Select("_id").ToEnumerable().Select(Key)];

    /// <summary>Every row, in steps: one query would hold every page that it read until its end.</summary>
    public static IEnumerable<BsonDocument> Scan(this ILiteCollection<BsonDocument> table)
    {
        for (var after = BsonValue.MinValue; table.RowsAfter(after) is [.., var last] rows; after = last.Key())
        {
            foreach (var row in rows)
            {
                yield return row;
            }
        }
    }

    /// <summary>The next step of a scan; empty at its end.</summary>
    public static List<BsonDocument> RowsAfter(this ILiteCollection<BsonDocument> table, BsonValue after)
    {
        var (rows, bytes) = (new List<BsonDocument>(), 0);
        using var found = (
            after.IsMinValue ? table.FindAll() : table.Find(BsonExpression.Create("_id > @0", after))
        ).GetEnumerator();
        while (bytes < ScanStepBytes && found.MoveNext())
        {
            rows.Add(found.Current);
            bytes += found.Current.Bytes().Length + 100;
        }

        return rows;
    }

    public static BsonDocument Row(BsonValue key, byte[] bytes) => new() { ["_id"] = key, ["b"] = bytes };

    public static BsonValue Key(this BsonDocument row) => row["_id"];

    public static byte[] Bytes(this BsonDocument row) =>
        row["b"].AsBinary ?? throw new InvalidDataException("Its bytes are missing.");

    /// <summary>A quick test that finds blanked and garbled sectors: compact JSON holds no control character.</summary>
    public static bool MayBeBody(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'{', .., (byte)'}'] && !bytes.ContainsAnyInRange((byte)0, (byte)31);

    /// <summary>Null if there is none.</summary>
    public static byte[]? Body(this LiteDatabase engine, long sequence) =>
        engine.Bodies().FindById(sequence)?.Bytes() switch
        {
            null => null,
            var body => MayBeBody(body) ? body : throw new InvalidDataException("Its bytes are garbled."),
        };
}
