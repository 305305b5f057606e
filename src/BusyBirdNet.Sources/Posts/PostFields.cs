using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Reads typed values from networks' JSON. A value of the wrong type counts as absent.</summary>
internal static class PostFields
{
    /// <summary>Also accepts "true", "1" and 1.</summary>
    public static bool Flag(this JsonElement parent, string name)
    {
        var value = parent.Field(name);
        return value.ValueKind == JsonValueKind.True || value.Text() is "true" or "1";
    }

    /// <summary>True or null, so that a status has the flag only when it is set.</summary>
    public static bool? TrueOrNull(this JsonElement parent, string name) => parent.Flag(name) ? true : null;

    public static int? Number(this JsonElement parent, string name) => parent.Field(name).WholeNumber();

    public static Uri? Address(this JsonElement parent, string name) => WebAddress.Parse(parent.Text(name));

    public static DateTimeOffset? Time(this JsonElement parent, string name) => FeedDate.Parse(parent.Text(name));

    public static JsonElement? Object(this JsonElement parent, string name) =>
        parent.Field(name) is { ValueKind: JsonValueKind.Object } value ? value : null;

    /// <summary>The field as it was written, to tell whether it has changed.</summary>
    public static string Raw(this JsonElement parent, string name) => parent.Field(name).ToString();

    /// <summary>A time as a <see cref="ListedStatus.Position"/>.</summary>
    public static string? Position(this DateTimeOffset? time) =>
        time is null ? null : Math.Max(0, time.Value.ToUnixTimeSeconds()).ToString(CultureInfo.InvariantCulture);

    /// <summary>Escapes a value as one segment of a path. An @ and a colon, which a path allows, stay.</summary>
    public static string EscapeSegment(this string? value) =>
        Uri.EscapeDataString(value ?? "")
            .Replace("%40", "@", StringComparison.Ordinal)
            .Replace("%3A", ":", StringComparison.Ordinal);
}
