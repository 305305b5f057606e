using System.Text.Json;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>A row of one of the tables of documents.</summary>
internal sealed record StoredDocument(string Kind, string Key, byte[] Json);

/// <summary>
/// LiteDB's collections. Every row is just a key and bytes of our own, as LiteDB's mapper alters text, case and times.
/// </summary>
/// <remarks>
/// <code>
/// Table      Key                The bytes
/// meta       "identity"         A random id of the store
/// entries    block number       An EntryBlock
/// bodies     sequence number    A StoredBody
/// doc_KIND   a string           A document of that kind, as JSON
/// </code>
/// </remarks>
internal static class Tables
{
    public const string EntryTable = "entries";
    public const string BodyTable = "bodies";

    private const string MetaTable = "meta";
    private const string DocumentTablePrefix = "doc_";
    private const string IdentityKey = "identity";
    private const string KeyField = "_id";
    private const string BytesField = "b";

    private const int ScanStepBytes = 2 << 20;
    private const int RowOverheadBytes = 100;

    public static BsonDocument Row(BsonValue key, byte[] bytes) => new() { [KeyField] = key, [BytesField] = bytes };

    public static BsonValue Key(this BsonDocument row) => row[KeyField];

    public static byte[] Bytes(this BsonDocument row) =>
        row[BytesField].AsBinary ?? throw new InvalidDataException("Its bytes are missing.");

    /// <summary>Parses a stored body or document, however deep it is.</summary>
    public static JsonElement ParseJson(byte[] bytes) =>
        JsonElement.Parse(bytes, new JsonDocumentOptions { MaxDepth = int.MaxValue });

    public static void CreateIdentity(this LiteDatabase engine) =>
        engine.GetCollection(MetaTable).Insert(Row(IdentityKey, Guid.NewGuid().ToByteArray()));

    public static byte[] ReadIdentity(this LiteDatabase engine) =>
        engine.GetCollection(MetaTable).FindById(IdentityKey).Bytes();

    public static ILiteCollection<BsonDocument> Entries(this LiteDatabase engine) => engine.GetCollection(EntryTable);

    public static ILiteCollection<BsonDocument> Bodies(this LiteDatabase engine) => engine.GetCollection(BodyTable);

    public static BsonDocument BodyRow(long sequence, byte[] body) => Row(sequence, StoredBody.Pack(body));

    /// <summary>The <see cref="StoredBody"/>, not yet checked. Null if there is none.</summary>
    public static byte[]? FindStoredBody(this LiteDatabase engine, long sequence) =>
        engine.Bodies().FindById(sequence)?.Bytes();

    /// <summary>Adds a block to a store that is being filled.</summary>
    /// <param name="bodies">The bodies of its live rows, by sequence number.</param>
    public static void InsertBlock(this LiteDatabase engine, EntryBlock block, Dictionary<long, byte[]> bodies)
    {
        engine.Entries().Insert(Row(block.Number, block.Bytes));
        engine.Bodies().Insert(bodies.Select(body => BodyRow(body.Key, body.Value)));
    }

    public static string DocumentTable(string kind) => DocumentTablePrefix + kind;

    public static ILiteCollection<BsonDocument> Documents(this LiteDatabase engine, string kind) =>
        engine.GetCollection(DocumentTable(kind));

    public static List<string> DocumentKinds(this LiteDatabase engine) =>
        engine
            .GetCollectionNames()
            .Where(name => name.StartsWith(DocumentTablePrefix, StringComparison.Ordinal))
            .Select(name => name[DocumentTablePrefix.Length..])
            .ToList();

    public static IEnumerable<StoredDocument> AllDocuments(this LiteDatabase engine)
    {
        foreach (var kind in engine.DocumentKinds())
        {
            foreach (var row in engine.Documents(kind).FindAll())
            {
                yield return new StoredDocument(kind, row.Key().AsString, row.Bytes());
            }
        }
    }

    /// <summary>Every key, read from the table's index alone.</summary>
    public static List<BsonValue> Keys(this ILiteCollection<BsonDocument> table) =>
        [.. table.Query().Select(KeyField).ToEnumerable().Select(Key)];

    /// <summary>Every row, read in steps, as one query would hold every page that it read until its end.</summary>
    public static IEnumerable<BsonDocument> Scan(this ILiteCollection<BsonDocument> table)
    {
        var rows = table.RowsAfter(BsonValue.MinValue);
        while (rows.Count > 0)
        {
            foreach (var row in rows)
            {
                yield return row;
            }

            rows = table.RowsAfter(rows[^1].Key());
        }
    }

    /// <summary>One step of a scan, empty at its end. A scan starts after <see cref="BsonValue.MinValue"/>.</summary>
    public static List<BsonDocument> RowsAfter(this ILiteCollection<BsonDocument> table, BsonValue key)
    {
        var remaining = key.IsMinValue ? table.FindAll() : table.Find(BsonExpression.Create($"{KeyField} > @0", key));
        var rows = new List<BsonDocument>();
        var bytes = 0;
        foreach (var row in remaining)
        {
            rows.Add(row);
            bytes += row.Bytes().Length + RowOverheadBytes;
            if (bytes >= ScanStepBytes)
            {
                break;
            }
        }

        return rows;
    }
}
