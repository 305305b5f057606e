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
        var objects = layers.Where(layer => layer.ValueKind == JsonValueKind.Object);
        var members = objects.SelectMany(layer => layer.EnumerateObject());
        foreach (var member in members)
        {
            merged[member.Name] = member.Value;
        }

        var withoutNulls = merged.Where(member => !member.Value.IsAbsent()).ToDictionary();
        return JsonSerializer.SerializeToElement(withoutNulls);
    }

    /// <summary>A copy of the object that lacks these keys, whatever their case.</summary>
    public static JsonElement Without(this JsonElement settings, params string[] keys)
    {
        var remaining = new Dictionary<string, JsonElement>();
        foreach (var member in settings.EnumerateObject())
        {
            if (!keys.Contains(member.Name, StringComparer.OrdinalIgnoreCase))
            {
                remaining[member.Name] = member.Value;
            }
        }

        return JsonSerializer.SerializeToElement(remaining);
    }

    /// <summary>The last member with this key, found without regard to case, as settings are.</summary>
    public static JsonElement Setting(this JsonElement settings, string key)
    {
        if (settings.ValueKind != JsonValueKind.Object)
        {
            return default;
        }

        return settings
            .EnumerateObject()
            .Where(member => member.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
            .Select(member => member.Value)
            .LastOrDefault();
    }

    private sealed class IntervalConverter : JsonConverter<TimeSpan>
    {
        public override TimeSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Interval.Parse(reader.GetString() ?? "") ?? throw new JsonException("Not a length of time.");

        public override void Write(Utf8JsonWriter writer, TimeSpan value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Interval.Format(value));
    }
}
