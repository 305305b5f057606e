using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Backups;

/// <summary>Rewrites the configuration file as a backup holds it.</summary>
/// <param name="secrets">Whether the secrets stay in it.</param>
/// <param name="movedPaths">The new path of each script or stylesheet that was moved, by its old one.</param>
internal sealed class PortableSettings(bool secrets, IReadOnlyDictionary<string, string> movedPaths)
{
    private static readonly string[] SecretKeys = ["PASSWORD", "WEBHOOK", "METRICSURL"];
    private static readonly string[] PathKeys = ["FILTERS", "STYLESHEET"];
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, Encoder = JsonText.Encoder };

    public byte[] Write(JsonElement settings) => JsonSerializer.SerializeToUtf8Bytes(Copy(settings, ""), Indented);

    /// <param name="key">The key that holds this value, or that holds the list that it is in, in upper case.</param>
    private JsonNode? Copy(JsonElement json, string key) =>
        json.ValueKind switch
        {
            JsonValueKind.Array => new JsonArray([.. json.EnumerateArray().Select(item => Copy(item, key))]),
            JsonValueKind.Object when key == "SOURCES" && !secrets => ToNode(SourceBackup.WithoutSecrets(json)),
            JsonValueKind.Object => CopyObject(json),
            JsonValueKind.String when PathKeys.Contains(key) => NewPathOf(json.GetString()!),
            _ => ToNode(json),
        };

    private static JsonNode? ToNode(JsonElement json) => JsonSerializer.SerializeToNode(json);

    private string NewPathOf(string path) => movedPaths.GetValueOrDefault(path, path);

    private JsonObject CopyObject(JsonElement json)
    {
        var copy = new JsonObject();
        foreach (var member in json.EnumerateObject())
        {
            var key = member.Name.ToUpperInvariant();
            if (secrets || !SecretKeys.Contains(key))
            {
                copy.Add(member.Name, Copy(member.Value, key));
            }
        }

        return copy;
    }
}
