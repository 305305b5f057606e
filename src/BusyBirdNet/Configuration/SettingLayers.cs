using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

/// <summary>A configuration file, as its bytes and as parsed.</summary>
internal sealed record SettingsFile(byte[] Bytes, JsonElement Json);

/// <summary>
/// Lays files, variables and flags over one another. Objects are merged. A file's list replaces the one below it,
/// where .NET's own configuration would merge the two by index.
/// </summary>
internal sealed class SettingLayers
{
    private const int MaxFileMiB = 16;
    private static readonly JsonNodeOptions AnyCase = new() { PropertyNameCaseInsensitive = true };

    private readonly JsonObject root = new(AnyCase);

    public JsonElement Result => JsonSerializer.SerializeToElement(root);

    /// <summary>Returns the file as it was read, or null if it is empty.</summary>
    public SettingsFile? AddFile(string path)
    {
        var bytes = ReadFile(path);
        if (bytes.AsSpan().Trim("\0\t\r\n "u8).IsEmpty)
        {
            return null;
        }

        using var document = JsonText.Parse(bytes.ToArray(), $"The configuration file {path}", relaxed: true);
        if (ToNode(document.RootElement, path) is not JsonObject settings)
        {
            throw new RefusedException(
                $"The configuration file {path} must hold one object, as in {{ \"BusyBird\": {{ }} }}."
            );
        }

        Merge(root, settings);
        return new SettingsFile(bytes, document.RootElement.Clone());
    }

    /// <summary>Takes the variables named <c>SECTION__Key__0__Key</c>, and returns their names.</summary>
    public List<string> AddEnvironment(IReadOnlyDictionary<string, string> variables, params string[] sections)
    {
        var taken = new List<string>();
        foreach (var (name, value) in variables)
        {
            if (sections.Any(section => name.StartsWith(section + "__", StringComparison.OrdinalIgnoreCase)))
            {
                Set(name.Split("__"), value);
                taken.Add(name);
            }
        }

        taken.Sort(StringComparer.Ordinal);
        return taken;
    }

    /// <summary>Sets one value, unless it is null. A number in the path is an index into a list.</summary>
    public void Set(string[] path, string? value)
    {
        if (value is not null)
        {
            SetIn(root, path, value);
        }
    }

    /// <summary>
    /// Returns the node itself, changed, or a new one to put in its place if it cannot hold the path.
    /// </summary>
    private static JsonNode SetIn(JsonNode? node, ReadOnlySpan<string> path, string value)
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

            var item = SetIn(list[index], path[1..], value);
            if (item.Parent is null)
            {
                list[index] = item;
            }

            return list;
        }

        var section = node as JsonObject ?? new JsonObject(AnyCase);
        var member = SetIn(section[path[0]], path[1..], value);
        if (member.Parent is null)
        {
            section[path[0]] = member;
        }

        return section;
    }

    private static byte[] ReadFile(string path)
    {
        try
        {
            var file = new FileInfo(path);
            if (file.Exists && file.Length > MaxFileMiB * 1024 * 1024)
            {
                throw new RefusedException(
                    $"The configuration file {path} is larger than the limit of {MaxFileMiB} MiB."
                );
            }

            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The configuration file {path} {WhyUnreadable(path)}.", cause: error);
        }
    }

    private static string WhyUnreadable(string path)
    {
        if (Directory.Exists(path))
        {
            return "is a folder";
        }

        return File.Exists(path) ? "cannot be read" : "does not exist";
    }

    private static JsonNode? ToNode(JsonElement json, string file) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => ToObject(json, file),
            JsonValueKind.Array => new JsonArray([.. json.EnumerateArray().Select(item => ToNode(item, file))]),
            _ => JsonValue.Create(json.Clone()),
        };

    private static JsonObject ToObject(JsonElement json, string file)
    {
        var copy = new JsonObject(AnyCase);
        foreach (var member in json.EnumerateObject())
        {
            if (!copy.TryAdd(member.Name, ToNode(member.Value, file)))
            {
                var key = Excerpt.Quote(member.Name);
                throw new RefusedException(
                    $"The configuration file {file} has the key {key} twice in one object; keep one."
                );
            }
        }

        return copy;
    }

    private static void Merge(JsonObject lower, JsonObject upper)
    {
        foreach (var (key, value) in upper.ToList())
        {
            // A node can have only one parent.
            upper.Remove(key);
            if (lower[key] is JsonObject lowerSection && value is JsonObject upperSection)
            {
                Merge(lowerSection, upperSection);
            }
            else
            {
                lower[key] = value;
            }
        }
    }
}
