using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Storage.Files;
using LiteDB;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace BusyBirdNet.Storage;

/// <summary>Stores documents as JSON in LiteDB, with a table for each kind.</summary>
internal sealed class LiteDocumentStore(Database database, StoreWriter writer) : IDocumentStore
{
    public IReadOnlyList<T> ReadAll<T>(string kind)
    {
        var rows = database.Read(engine => engine.Documents(kind).FindAll().ToList());
        return [.. rows.Select(Parse<T>)];
    }

    public T? Read<T>(string kind, string key)
        where T : class
    {
        var row = database.Read(engine => engine.Documents(kind).FindById(key));
        return row is null ? null : Parse<T>(row);
    }

    public Task WriteAsync<T>(string kind, string key, T document)
    {
        var row = Tables.Row(key, JsonSerializer.SerializeToUtf8Bytes(document, SettingsJson.Options));
        return CommitAsync(engine => engine.Documents(kind).Upsert(row));
    }

    public Task RemoveAsync(string kind, string key) => CommitAsync(engine => engine.Documents(kind).Delete(key));

    private static T Parse<T>(BsonDocument row) =>
        JsonSerializer.Deserialize<T>(row.Bytes(), SettingsJson.Options)
        ?? throw new JsonException("A stored document is null.");

    private Task CommitAsync(Action<LiteDatabase> write) =>
        writer.RunAsync(commit => commit.OtherWrites.Add(write), canShareCommit: true);
}
