using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>Many private feeds carry their key in the address. It is shown masked, and a masked address sent back changes nothing.</summary>
internal static partial class SourceSecrets
{
    public static string MaskedUrl(this SourceSettings settings) => Mask(settings.Url);

    /// <summary>The address and the other keys that say what is read and how often, with nothing of the login.</summary>
    public static Dictionary<string, object?> ShownKeys(this SourceSettings settings) =>
        new([
            new(nameof(settings.Url), settings.MaskedUrl()),
            .. settings
                .TypeKeys()
                .Where(key => key.Key != nameof(settings.Username) && !SourceSettings.SecretKeys.Contains(key.Key))
                .Select(key => KeyValuePair.Create(key.Key, (object?)key.Value)),
            new(nameof(settings.Name), settings.Name),
            new(nameof(settings.Every), settings.Every),
            new(nameof(settings.Level), settings.Level),
        ]);

    public static string Mask(string url) => SecretParameter().Replace(url, "***");

    public static JsonElement KeepingUrl(this JsonElement changes, SourceSettings current) =>
        changes.Setting("url").Text() == current.MaskedUrl() ? changes.Without("url") : changes;

    [GeneratedRegex(
        @"(?<=[?&;]([^=&;#]{0,40}(token|key|secret|pass|auth|sig|credential|session|hash)[^=&;#]{0,40}|pw|code|feed)=)(?!(rss2?|atom|rdf|json)(&|$))[^&#]+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SecretParameter();
}
