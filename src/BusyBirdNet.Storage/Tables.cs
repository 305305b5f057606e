using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>The collections. Every document is a key and bytes of our own, as LiteDB's mapper alters text, case and times.</summary>
internal static class Tables
{
    public const string IdentityKey = "identity";

    private const string DocumentPrefix = "doc_";

    public static ILiteCollection<BsonDocument> Meta(this LiteDatabase engine) => engine.GetCollection("meta");

    /// <summary>Keyed by sequence number.</summary>
    public static ILiteCollection<BsonDocument> Bodies(this LiteDatabase engine) => engine.GetCollection("bodies");

    /// <summary>Keyed by block number; see <see cref="EntryBlocks"/>.</summary>
    public static ILiteCollection<BsonDocument> Entries(this LiteDatabase engine) => engine.GetCollection("entries");

    public static ILiteCollection<BsonDocument> Documents(this LiteDatabase engine, string kind) => engine.GetCollection(DocumentPrefix + kind);

    public static IEnumerable<(string Kind, string Key, byte[] Bytes)> AllDocuments(this LiteDatabase engine) => engine.GetCollectionNames().ToList()
        .Where(name => name.StartsWith(DocumentPrefix, StringComparison.Ordinal))
        .SelectMany(name => engine.GetCollection(name).FindAll().Select(row => (name[DocumentPrefix.Length..], row["_id"].AsString, row.Bytes())));

    /// <summary>Every row of a table with number keys. One query would hold every page that it read until its end.</summary>
    public static IEnumerable<BsonDocument> Scan(this ILiteCollection<BsonDocument> table)
    {
        for (var after = -1L; table.Find(Query.GT("_id", after), limit: 200).ToList() is [.., var last] rows; after = last["_id"].AsInt64)
        {
            foreach (var row in rows)
            {
                yield return row;
            }
        }
    }

    public static BsonDocument Row(BsonValue key, byte[] bytes) => new() { ["_id"] = key, ["b"] = bytes };

    public static byte[] Bytes(this BsonDocument row) => row["b"].AsBinary;
}
