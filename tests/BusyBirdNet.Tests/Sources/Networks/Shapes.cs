using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Tests.Sources.Networks;

/// <summary>Short ways to look into statuses.</summary>
internal static class Shapes
{
    public static Uri Server { get; } = new("https://birds.example/");

    public static StatusOrigin Origin(string type) =>
        new("s", "Birds", null, type, 1, new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public static JsonElement[] Built(this IEnumerable<ListedStatus> listed) =>
        [.. listed.Where(status => status.State == ListedState.Present).Select(status => status.Build())];

    /// <summary>The values at dotted paths, in which a number is an index.</summary>
    public static string At(this JsonElement status, params string[] paths) =>
        string.Join(" | ", paths.Select(path => ValueAt(status, path).ToString()));

    /// <summary>The part of the text that each entity of a kind covers.</summary>
    public static string[] Covered(this JsonElement status, string kind) =>
        [.. status.Field("entities").Items(kind).Select(entity => TextCoveredBy(entity, status))];

    private static JsonElement ValueAt(JsonElement json, string path) => path.Split('.').Aggregate(json, Child);

    private static JsonElement Child(JsonElement json, string step)
    {
        if (!int.TryParse(step, out var index))
        {
            return json.Field(step);
        }

        var hasItem = json.ValueKind == JsonValueKind.Array && index < json.GetArrayLength();
        return hasItem ? json[index] : default;
    }

    private static string TextCoveredBy(JsonElement entity, JsonElement status)
    {
        var indices = entity.Items("indices").Select(index => index.GetInt32()).ToList();
        if (indices is not [var start, var end])
        {
            return "";
        }

        return string.Concat(status.Text("text")!.EnumerateRunes().Take(start..end));
    }
}
