using System.Text.Json;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>
/// Settings as a form holds them: all text, to be checked by the same binder as the configuration and the API.
/// </summary>
public sealed class SettingsDraft(object current)
{
    private readonly JsonElement original = JsonSerializer.SerializeToElement(current, SettingsJson.Options);
    private readonly Dictionary<string, string> edits = [];

    public string this[string key]
    {
        get => edits.GetValueOrDefault(key) ?? OriginalValue(key);
        set => edits[key] = value;
    }

    /// <summary>The keys that differ from the start. An emptied one is null, and so returns to its default.</summary>
    /// <param name="mayBeEmpty">Keys for which the empty text is a value.</param>
    public JsonElement Changes(params string[] mayBeEmpty)
    {
        var changes = new Dictionary<string, string?>();
        foreach (var (key, value) in edits)
        {
            if (value == OriginalValue(key))
            {
                continue;
            }

            var returnsToDefault = value.Length == 0 && !mayBeEmpty.Contains(key);
            changes[key] = returnsToDefault ? null : value;
        }

        return JsonSerializer.SerializeToElement(changes);
    }

    private string OriginalValue(string key) => original.Setting(key).ToString();
}
