using System.Globalization;
using System.Text.Json;

namespace BusyBirdNet.Core.Text;

/// <summary>Reads JSON of unknown shape: a field of the wrong type counts as absent.</summary>
public static class JsonFields
{
    private const int MaxDescriptionLength = 40;

    public static JsonElement Field(this JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var value) ? value : default;

    /// <summary>A non-empty string, or a number as it was written.</summary>
    public static string? Text(this JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String when value.GetString() is { Length: > 0 } text => text,
            JsonValueKind.Number => value.GetRawText(),
            _ => null,
        };

    public static string? Text(this JsonElement parent, string name) => parent.Field(name).Text();

    /// <summary>Any string, even an empty one, or a number as it was written.</summary>
    public static string? AsId(this JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString() : value.Text();

    public static IEnumerable<JsonElement> Items(this JsonElement parent, string name)
    {
        var value = parent.Field(name);
        return value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [];
    }

    public static bool IsAbsent(this JsonElement value) =>
        value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    /// <summary>A whole number, written as a number or as a string.</summary>
    public static int? WholeNumber(this JsonElement value)
    {
        if (!decimal.TryParse(value.Text(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        var fitsInt = decimal.IsInteger(number) && number is >= int.MinValue and <= int.MaxValue;
        return fitsInt ? (int)number : null;
    }

    /// <summary>The value as an error message shows it.</summary>
    public static string Describe(this JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "an array",
            JsonValueKind.String => Excerpt.Quote(value.GetString()!),
            _ => Excerpt.Line(value.GetRawText(), MaxDescriptionLength),
        };
}
