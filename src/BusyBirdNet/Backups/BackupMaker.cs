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
    private static readonly string[] SecretSettings = ["PASSWORD", "WEBHOOK", "METRICSURL"];
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, Encoder = JsonText.Encoder };

    /// <summary>Writes a whole backup at the path, or leaves nothing there.</summary>
    public async Task WriteAsync(string path, bool secrets, CancellationToken cancellation)
    {
        Task DumpStoreAsync(Stream dump) =>
            store.DumpAsync(dump, secrets ? (_, document) => document : DocumentWithoutSecrets, cancellation);

        try
        {
            PrivateFiles.CreateFolder(Path.GetDirectoryName(path)!);
            await PrivateFiles.ReplaceAsync(path, file =>
                BackupArchive.WriteAsync(file, DumpStoreAsync, ReadFiles(secrets), clock.GetUtcNow())
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The backup could not be written: {error.Message}", Refusal.Unavailable, error);
        }
    }

    /// <param name="key">The key that holds this value, or that holds the list that it is in.</param>
    private static JsonNode? SettingsWithoutSecrets(JsonElement json, string key)
    {
        if (json.ValueKind == JsonValueKind.Array)
        {
            return new JsonArray([.. json.EnumerateArray().Select(item => SettingsWithoutSecrets(item, key))]);
        }

        if (json.ValueKind != JsonValueKind.Object)
        {
            return JsonSerializer.SerializeToNode(json);
        }

        if (key.Equals("Sources", StringComparison.OrdinalIgnoreCase))
        {
            return JsonSerializer.SerializeToNode(SourceBackup.WithoutSecrets(json));
        }

        var copy = new JsonObject();
        foreach (var member in json.EnumerateObject())
        {
            if (!SecretSettings.Contains(member.Name.ToUpperInvariant()))
            {
                copy.Add(member.Name, SettingsWithoutSecrets(member.Value, member.Name));
            }
        }

        return copy;
    }

    // A webhook is left out whole, as its address is its secret.
    private JsonElement? DocumentWithoutSecrets(string kind, JsonElement document) =>
        kind == WebhookCatalog.Kind ? null : sources.Portable(kind, document);

    private IEnumerable<(string Name, byte[] Content)> ReadFiles(bool secrets)
    {
        // The configuration is kept as it was read at the start, so that a half-made edit is not what gets kept.
        if (configuration.FileSettings is { } settings)
        {
            var content = secrets
                ? settings.Bytes
                : JsonSerializer.SerializeToUtf8Bytes(SettingsWithoutSecrets(settings.Json, ""), Indented);
            yield return (ConfigName, content);
        }

        foreach (var (name, folder) in ListOtherFiles(secrets).DistinctBy(file => file.Name))
        {
            var isInsideFolder = !Path.IsPathRooted(name) && !name.Contains("..", StringComparison.Ordinal);
            var path = Path.Combine(folder, name);
            if (isInsideFolder && File.Exists(path))
            {
                yield return (name, File.ReadAllBytes(path));
            }
        }
    }

    /// <summary>Filter scripts, the stylesheet and, with secrets, the keys and logins. Some may not exist.</summary>
    private IEnumerable<(string Name, string Folder)> ListOtherFiles(bool secrets)
    {
        foreach (var filter in configuration.Rules.SelectMany(rules => rules.Set.Filters))
        {
            if (filter.Text() is { } script)
            {
                yield return (script, configuration.ConfigFolder);
            }
        }

        var dataFolder = configuration.DataFolder;
        yield return (configuration.Settings.Stylesheet, dataFolder);
        if (!secrets)
        {
            yield break;
        }

        var keyFolder = Path.Combine(dataFolder, "keys");
        var keyFiles = Directory.Exists(keyFolder) ? Directory.GetFiles(keyFolder) : [];
        foreach (var keyFile in keyFiles)
        {
            yield return ($"keys/{Path.GetFileName(keyFile)}", dataFolder);
        }

        yield return ("access.json", dataFolder);
    }
}
