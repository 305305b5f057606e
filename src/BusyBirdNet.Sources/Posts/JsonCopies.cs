using System.Text.Json;
using System.Text.Json.Nodes;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Changeable copies of JSON from outside, for statuses that keep their unknown fields.</summary>
internal static class JsonCopies
{
    /// <summary>
    /// Makes a deep copy in which numbers keep every digit. If members share a name, the last counts, where
    /// <see cref="JsonObject.Create"/> would throw.
    /// </summary>
    public static JsonObject ToObject(this JsonElement json)
    {
        var copy = new JsonObject();
        foreach (var member in json.EnumerateObject())
        {
            copy[member.Name] = ToNode(member.Value);
        }

        return copy;
    }

    /// <summary>The member of this name. If it is not an object, it is replaced with an empty one.</summary>
    public static JsonObject GetOrAddObject(this JsonObject parent, string name)
    {
        if (parent[name] is JsonObject existing)
        {
            return existing;
        }

        var created = new JsonObject();
        parent[name] = created;
        return created;
    }

    private static JsonNode? ToNode(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => json.ToObject(),
            JsonValueKind.Array => new JsonArray([.. json.EnumerateArray().Select(ToNode)]),
            _ => JsonValue.Create(json),
        };
}
