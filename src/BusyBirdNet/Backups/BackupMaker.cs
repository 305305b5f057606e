using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Storage;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Backups;

/// <summary>Decides what goes into a backup.</summary>
internal sealed class BackupMaker(
    LiteStore store,
    SourceBackup sources,
    ServerConfiguration configuration,
    TimeProvider clock
)
{
    private const string ConfigName = "config.json";

    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, Encoder = JsonText.Encoder };

    /// <summary>Writes a whole backup at the path, or leaves nothing there.</summary>
    public async Task WriteAsync(string path, bool secrets, CancellationToken cancellation)
    {
        try
        {
            PrivateFiles.CreateFolder(Path.GetDirectoryName(path)!);
            await PrivateFiles.ReplaceAsync(path, file =>
                BackupArchive.WriteAsync(
                    file,
                    dump => store.DumpAsync(dump, secrets ? (_, document) => document : WithoutSecrets, cancellation),
                    Files(secrets),
                    clock.GetUtcNow()
                )
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The backup could not be written: {fault.Message}", Refusal.Unavailable, fault);
        }
    }

    private static JsonNode? WithoutSecrets(JsonElement json, string key) =>
        json.ValueKind switch
        {
            JsonValueKind.Object when key.Equals("Sources", StringComparison.OrdinalIgnoreCase) =>
                JsonSerializer.SerializeToNode(SourceBackup.WithoutSecrets(json)),
            JsonValueKind.Object => new JsonObject(
                json.EnumerateObject()
                    .Where(member => member.Name.ToUpperInvariant() is not ("PASSWORD" or "WEBHOOK" or "METRICSURL"))
                    .Select(member => KeyValuePair.Create(member.Name, WithoutSecrets(member.Value, member.Name)))
            ),
            JsonValueKind.Array => new JsonArray([.. json.EnumerateArray().Select(item => WithoutSecrets(item, key))]),
            _ => JsonSerializer.SerializeToNode(json),
        };

    // A webhook's address is its secret.
    private JsonElement? WithoutSecrets(string kind, JsonElement document) =>
        kind == WebhookCatalog.Kind ? null : sources.Portable(kind, document);

    private IEnumerable<(string, byte[])> Files(bool secrets)
    {
        var folder = configuration.DataFolder;
        if (configuration.FileSettings is { } settings)
        {
            // As it was read at the start, so that a half-made edit is not what gets kept.
            yield return (
                ConfigName,
                secrets
                    ? settings.Bytes
                    : JsonSerializer.SerializeToUtf8Bytes(WithoutSecrets(settings.Json, ""), Readable)
            );
        }

        var scripts = configuration
            .Rules.SelectMany(rules => rules.Set.Filters)
            .Select(filter => filter.Text())
            .OfType<string>();
        var keys =
            secrets && Directory.Exists(Path.Combine(folder, "keys"))
                ? Directory.GetFiles(Path.Combine(folder, "keys")).Select(key => $"keys/{Path.GetFileName(key)}")
                : [];
        IEnumerable<(string Name, string Base)> wanted =
        [
            .. scripts.Select(name => (name, configuration.ConfigFolder)),
            (configuration.Settings.Stylesheet, folder),
            .. keys.Concat(secrets ? ["access.json"] : []).Select(name => (name, folder)),
        ];
        foreach (
            var (name, from) in wanted
                .DistinctBy(file => file.Name)
                .Where(file => !Path.IsPathRooted(file.Name) && !file.Name.Contains("..", StringComparison.Ordinal))
        )
        {
            if (File.Exists(Path.Combine(from, name)))
            {
                yield return (name, File.ReadAllBytes(Path.Combine(from, name)));
            }
        }
    }
}
