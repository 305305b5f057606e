using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Settings;

/// <summary>Settings as JSON: how they are written, stored and laid over one another.</summary>
public static class SettingsJson
{
    /// <summary>Writes what <see cref="SettingsBinder"/> reads.</summary>
    public static JsonSerializerOptions Options { get; } =
        new(JsonSerializerDefaults.Web)
        {
            Encoder = JsonText.Encoder,
            MaxDepth = 1000,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new IntervalConverter() },
        };

    public static JsonElement Empty { get; } = JsonElement.Parse("{}");

    /// <summary>The keys of all the objects, later ones winning. A null removes its key.</summary>
    public static JsonElement Overlay(params IEnumerable<JsonElement> layers)
    {
        var merged = new Dictionary<string, JsonElement>(StringComparer.OrdinalIgnoreCase);
        foreach (
            var member in layers
                .Where(layer => layer.ValueKind == JsonValueKind.Object)
                .SelectMany(layer => layer.EnumerateObject())
        )
        {
            merged[member.Name] = member.Value;
        }

        return JsonSerializer.SerializeToElement(merged.Where(member => !member.Value.IsAbsent()).ToDictionary());
    }

    public static JsonElement Without(this JsonElement settings, params string[] keys) =>
        JsonSerializer.SerializeToElement(
            settings
                .EnumerateObject()
                .Where(member => !keys.Contains(member.Name, StringComparer.OrdinalIgnoreCase))
                .GroupBy(member => member.Name)
                .ToDictionary(same => same.Key, same => same.Last().Value)
        );

    /// <summary>A member found without regard to case, as settings are.</summary>
    public static JsonElement Setting(this JsonElement settings, string key) =>
        settings.ValueKind == JsonValueKind.Object
            ? settings
                .EnumerateObject()
                .Where(member => member.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
                .Select(member => member.Value)
                .LastOrDefault()
            : default;

    private sealed class IntervalConverter : JsonConverter<TimeSpan>
    {
        public override TimeSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Interval.Parse(reader.GetString() ?? "") ?? throw new JsonException("Not a length of time.");

        public override void Write(Utf8JsonWriter writer, TimeSpan value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Interval.Format(value));
    }
}
