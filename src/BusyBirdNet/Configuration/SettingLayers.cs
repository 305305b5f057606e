using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

internal sealed record SettingsFile(byte[] Bytes, JsonElement Json);

/// <summary>Lays files, variables and flags over one another. Objects merge and a file's list replaces, where .NET would merge it by index.</summary>
internal sealed class SettingLayers
{
    private const int MaxFileBytes = 16 << 20;

    private static readonly JsonNodeOptions AnyCase = new() { PropertyNameCaseInsensitive = true };

    private readonly JsonObject root = new(AnyCase);

    public JsonElement Result => JsonSerializer.SerializeToElement(root);

    /// <summary>Gives the file as it was read, or null if it is empty.</summary>
    public SettingsFile? AddFile(string path)
    {
        var bytes = Read(path);
        if (bytes.AsSpan().Trim("\0\t\r\n "u8).IsEmpty)
        {
            return null;
        }

        using var document = JsonText.Parse(bytes.ToArray(), $"The configuration file {path}", relaxed: true);
        Merge(
            root,
            Copy(document.RootElement, path) as JsonObject
                ?? throw new RefusedException(
                    $"The configuration file {path} must hold one object, as in {{ \"BusyBird\": {{ }} }}."
                )
        );
        return new SettingsFile(bytes, document.RootElement.Clone());
    }

    /// <summary>Takes the variables named <c>SECTION__Key__0__Key</c>.</summary>
    public void AddEnvironment(IReadOnlyDictionary<string, string> variables, params string[] sections)
    {
        foreach (
            var (name, value) in variables.Where(variable =>
                sections.Any(section => variable.Key.StartsWith(section + "__", StringComparison.OrdinalIgnoreCase))
            )
        )
        {
            Set(name.Split("__"), value);
        }
    }

    /// <summary>Sets one value, unless it is null. A number in the path is a place in a list.</summary>
    public void Set(string[] path, string? value)
    {
        if (value is not null)
        {
            With(root, path, value);
        }
    }

    private static JsonNode With(JsonNode? node, ReadOnlySpan<string> path, string value)
    {
        if (path.IsEmpty)
        {
            return JsonValue.Create(value);
        }

        if (node is not JsonObject && ushort.TryParse(path[0], CultureInfo.InvariantCulture, out var index))
        {
            var list = node as JsonArray ?? [];
            while (list.Count <= index)
            {
                list.Add(null);
            }

            if (With(list[index], path[1..], value) is { Parent: null } item)
            {
                list[index] = item;
            }

            return list;
        }

        var section = node as JsonObject ?? new JsonObject(AnyCase);
        if (With(section[path[0]], path[1..], value) is { Parent: null } member)
        {
            section[path[0]] = member;
        }

        return section;
    }

    private static byte[] Read(string path)
    {
        try
        {
            return new FileInfo(path) is { Exists: true, Length: > MaxFileBytes }
                ? throw new RefusedException(
                    $"The configuration file {path} is larger than the limit of {MaxFileBytes >> 20} MiB."
                )
                : File.ReadAllBytes(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            var cause =
                Directory.Exists(path) ? "is a folder"
                : File.Exists(path) ? "cannot be read"
                : "does not exist";
            throw new RefusedException($"The configuration file {path} {cause}.", cause: fault);
        }
    }

    private static JsonNode? Copy(JsonElement json, string file)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            return json.ValueKind == JsonValueKind.Array
                ? new JsonArray([.. json.EnumerateArray().Select(item => Copy(item, file))])
                : JsonValue.Create(json.Clone());
        }

        var copy = new JsonObject(AnyCase);
        foreach (var member in json.EnumerateObject())
        {
            if (!copy.TryAdd(member.Name, Copy(member.Value, file)))
            {
                throw new RefusedException(
                    $"The configuration file {file} has the key {Excerpt.Quote(member.Name)} twice in one object; keep one."
                );
            }
        }

        return copy;
    }

    private static void Merge(JsonObject lower, JsonObject upper)
    {
        foreach (var (key, value) in upper.ToList())
        {
            upper.Remove(key);
            if (lower[key] is JsonObject below && value is JsonObject above)
            {
                Merge(below, above);
            }
            else
            {
                lower[key] = value;
            }
        }
    }
}
