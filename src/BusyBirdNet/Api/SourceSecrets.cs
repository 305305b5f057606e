using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>
/// Many private feeds carry their key in the address. Such an address is shown masked, and a mask that is sent back
/// stands for the key that it hid.
/// </summary>
internal static class SourceSecrets
{
    public static string MaskedUrl(this SourceSettings settings) => KeylessAddress.Masked(settings.Url);

    /// <summary>
    /// The address and the other keys that say what is read and how often, with nothing of the login.
    /// </summary>
    public static Dictionary<string, object?> ShownKeys(this SourceSettings settings)
    {
        var shown = new Dictionary<string, object?> { [nameof(settings.Url)] = settings.MaskedUrl() };
        foreach (var (key, value) in settings.TypeKeys())
        {
            var isPartOfLogin = key == nameof(settings.Username) || SourceSettings.SecretKeys.Contains(key);
            if (!isPartOfLogin)
            {
                shown.Add(key, value);
            }
        }

        if (settings.Certificate is not null)
        {
            shown.Add(nameof(settings.Certificate), settings.Certificate);
        }

        if (settings.FullTextKeep is not null)
        {
            shown.Add(nameof(settings.FullTextKeep), settings.FullTextKeep);
        }

        if (settings.FullTextRemove is not null)
        {
            shown.Add(nameof(settings.FullTextRemove), settings.FullTextRemove);
        }

        if (settings.FullText)
        {
            shown.Add(nameof(settings.FullText), true);
        }

        shown.Add(nameof(settings.Name), settings.Name);
        shown.Add(nameof(settings.Every), settings.Every);
        shown.Add(nameof(settings.Level), settings.Level);
        return shown;
    }

    /// <summary>The changes with the source's keys in place of any masks in their address.</summary>
    public static JsonElement WithUnmaskedUrl(this JsonElement changes, SourceSettings current)
    {
        if (changes.Setting("url").Text() is not { } url)
        {
            return changes;
        }

        var unmasked = url == current.MaskedUrl() ? current.Url : KeylessAddress.Unmasked(url, current.Url);
        return SettingsJson.Overlay(changes, JsonSerializer.SerializeToElement(new { Url = unmasked }));
    }
}
