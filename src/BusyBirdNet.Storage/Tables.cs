using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>The collections. Every document is a key and bytes of our own, as LiteDB's mapper alters text, case and times.</summary>
internal static class Tables
{
    /// <summary>Keyed by sequence number.</summary>
    public static ILiteCollection<BsonDocument> Bodies(this LiteDatabase engine) => engine.GetCollection("bodies");

    /// <summary>Keyed by block number; see <see cref="EntryBlocks"/>.</summary>
    public static ILiteCollection<BsonDocument> Entries(this LiteDatabase engine) => engine.GetCollection("entries");

    public static ILiteCollection<BsonDocument> Documents(this LiteDatabase engine, string kind) => engine.GetCollection("doc_" + kind);

    public static BsonDocument Row(BsonValue key, byte[] bytes) => new() { ["_id"] = key, ["b"] = bytes };

    public static byte[] Bytes(this BsonDocument row) => row["b"].AsBinary;
}
