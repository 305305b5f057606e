using System.Text.Json;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Settings as a form holds them: all text, to be checked by the same binder as the configuration and the API.</summary>
public sealed class SettingsDraft(object current)
{
    private readonly JsonElement original = JsonSerializer.SerializeToElement(current, SettingsJson.Options);
    private readonly Dictionary<string, string> typed = [];

    public string this[string key]
    {
        get => typed.GetValueOrDefault(key) ?? Original(key);
        set => typed[key] = value;
    }

    /// <summary>The keys that differ from the start. An emptied one is null, and so returns to its default.</summary>
    /// <param name="mayBeEmpty">Keys for which the empty text is a value.</param>
    public JsonElement Changes(params string[] mayBeEmpty) =>
        JsonSerializer.SerializeToElement(
            typed
                .Where(field => field.Value != Original(field.Key))
                .ToDictionary(
                    field => field.Key,
                    field => field.Value.Length > 0 || mayBeEmpty.Contains(field.Key) ? field.Value : null
                )
        );

    private string Original(string key) => original.Setting(key).ToString();
}
