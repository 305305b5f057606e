using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>
/// Many private feeds carry their key in the address. Such an address is shown masked, and a masked address that is
/// sent back changes nothing.
/// </summary>
internal static partial class SourceSecrets
{
    private const string SecretWord = "(token|key|secret|pass|auth|sig|credential|session|hash)";
    private const string RestOfName = "[^=&;#]{0,40}";
    private const string SecretName = $"({RestOfName}{SecretWord}{RestOfName}|pw|code|feed)";

    // WordPress names its format so, as in ?feed=rss2.
    private const string FeedFormat = "(rss2?|atom|rdf|json)(&|$)";

    public static string MaskedUrl(this SourceSettings settings) => Mask(settings.Url);

    public static string Mask(string url) => SecretParameterValue().Replace(url, "***");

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

        shown.Add(nameof(settings.Name), settings.Name);
        shown.Add(nameof(settings.Every), settings.Every);
        shown.Add(nameof(settings.Level), settings.Level);
        return shown;
    }

    /// <summary>Drops the address from the changes if it is only the masked form of the current one.</summary>
    public static JsonElement WithoutMaskedUrl(this JsonElement changes, SourceSettings current) =>
        changes.Setting("url").Text() == current.MaskedUrl() ? changes.Without("url") : changes;

    [GeneratedRegex($"(?<=[?&;]{SecretName}=)(?!{FeedFormat})[^&#]+", RegexOptions.IgnoreCase)]
    private static partial Regex SecretParameterValue();
}
