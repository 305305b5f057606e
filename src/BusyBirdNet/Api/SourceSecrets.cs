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

    public static string Mask(string url) => SecretParameter().Replace(url, "***");

    public static JsonElement KeepingUrl(this JsonElement changes, SourceSettings current) =>
        changes.Setting("url").Text() == current.MaskedUrl() ? changes.Without("url") : changes;

    [GeneratedRegex(@"(?<=[?&;]([^=&;#]{0,40}(token|key|secret|pass|auth|sig|credential|session|hash)[^=&;#]{0,40}|pw|code|feed)=)(?!(rss2?|atom|rdf|json)(&|$))[^&#]+", RegexOptions.IgnoreCase)]
    private static partial Regex SecretParameter();
}
