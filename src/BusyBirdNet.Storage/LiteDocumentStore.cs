using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Storage.Files;
using LiteDB;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace BusyBirdNet.Storage;

internal sealed class LiteDocumentStore(Database database, Writer writer) : IDocumentStore
{
    public IReadOnlyList<T> ReadAll<T>(string kind) =>
        [.. database.Read(engine => engine.Documents(kind).FindAll().ToList()).Select(Parse<T>)];

    public T? Read<T>(string kind, string key)
        where T : class =>
        database.Read(engine => engine.Documents(kind).FindById(key)) is { } row ? Parse<T>(row) : null;

    public Task WriteAsync<T>(string kind, string key, T document)
    {
        var row = Tables.Row(key, JsonSerializer.SerializeToUtf8Bytes(document, SettingsJson.Options));
        return RunAsync(engine => engine.Documents(kind).Upsert(row));
    }

    public Task RemoveAsync(string kind, string key) => RunAsync(engine => engine.Documents(kind).Delete(key));

    private static T Parse<T>(BsonDocument row) =>
        JsonSerializer.Deserialize<T>(row.Bytes(), SettingsJson.Options)
        ?? throw new JsonException("A stored document is null.");

    private Task<bool> RunAsync(Action<LiteDatabase> write) =>
        writer.RunAsync(
            commit =>
            {
                commit.OtherWrites.Add(write);
                return true;
            },
            shares: true
        );
}
