using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

internal static class OptionalSetting
{
    /// <summary>Binds one key of a settings object. Gives the type's default if the key is absent or null.</summary>
    /// <param name="pathPrefix">
    /// What an error message puts before the key, such as <c>BusyBird.Timelines[0].</c>
    /// </param>
    public static T? Optional<T>(this JsonElement settings, string key, string pathPrefix = "")
    {
        var value = settings.Setting(key);
        return value.IsAbsent() ? default : SettingsBinder.BindValue<T>(value, pathPrefix + key);
    }
}
