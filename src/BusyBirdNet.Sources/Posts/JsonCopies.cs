using System.Text.Json;
using System.Text.Json.Nodes;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Changeable copies of JSON from outside, for statuses that keep their unknown fields.</summary>
internal static class JsonCopies
{
    /// <summary>Numbers keep every digit. Of members with one name the last counts, where <see cref="JsonObject.Create"/> would throw.</summary>
    public static JsonObject ToObject(this JsonElement json)
    {
        var copy = new JsonObject();
        foreach (var member in json.EnumerateObject())
        {
            copy[member.Name] = ToNode(member.Value);
        }

        return copy;
    }

    /// <summary>The member of this name, made an object if it is not one.</summary>
    public static JsonObject Member(this JsonObject parent, string name) =>
        parent[name] as JsonObject ?? (JsonObject)(parent[name] = new JsonObject());

    private static JsonNode? ToNode(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => json.ToObject(),
            JsonValueKind.Array => new JsonArray([.. json.EnumerateArray().Select(ToNode)]),
            _ => JsonValue.Create(json),
        };
}
