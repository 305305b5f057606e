using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>Takes out of an address what looks like a key, and leaves what only says which feed is meant.</summary>
public static partial class KeylessAddress
{
    // Unbroken runs that look like a key.
    private const string RunStart = "(?<![A-Za-z0-9])";
    private const string LettersAndDigits = "(?=[0-9]*[A-Za-z])(?=[A-Za-z]*[0-9])[A-Za-z0-9]{12,}";
    private const string VeryLongRun = "[A-Za-z0-9]{32,}";
    private const string LongNumber = "[0-9]{20,}";
    private const string MixedCase = "(?=([a-z]*[A-Z]){6})(?=[A-Z]*[a-z])[A-Za-z]{16,}";
    private const string UnbrokenKey = $"{RunStart}({LettersAndDigits}|{VeryLongRun}|{LongNumber}|{MixedCase})";

    // Keys that dashes break into short runs.
    private const string DashedStart = @"(?<![\w-])";
    private const string SixCapitalsLowerAndDigit = "(?=([a-z0-9_-]*[A-Z]){6})(?=[A-Z0-9_-]*[a-z])(?=[A-Za-z_-]*[0-9])";
    private const string Base64Url = SixCapitalsLowerAndDigit + "[A-Za-z0-9_-]{20,}";
    private const string Uuid = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-";
    private const string DashedKey = $"{DashedStart}({Base64Url}|{Uuid})";

    // Names of parameters that hold a secret. "keyword" and "author" do not, but "authorization" does.
    private const string SecretWord =
        "key(?!word)|token|secret|pass|pwd|auth(?!or(?!i))|sig(nature)?$|session|credential|hash|jwt";
    private const string ShortSecretName = "^(k|t|pw|sid|pin|code|access)$";

    /// <summary>Returns the very same text if it holds no key. A path is cut off before its first key.</summary>
    public static string Of(string url)
    {
        if (WebAddress.Parse(url) is not { } address)
        {
            return url;
        }

        var segments = address.Segments;
        var parameters = address.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        var keptSegments = segments.TakeWhile((segment, i) => !IsKey(segment) || IsChannelId(segments, i)).ToList();
        var keptParameters = parameters.Where(IsHarmless).ToList();
        var keptAll = keptSegments.Count == segments.Length && keptParameters.Count == parameters.Length;
        if (keptAll && address.UserInfo.Length == 0 && !IsKey(address.Fragment))
        {
            return url;
        }

        var server = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        var query = keptParameters.Count > 0 ? "?" + string.Join('&', keptParameters) : "";
        return server + string.Concat(keptSegments) + query;
    }

    internal static bool IsKey(string text) => KeyLike().IsMatch(Uri.UnescapeDataString(text));

    // The id of a YouTube channel looks like a key, but is public.
    private static bool IsChannelId(string[] segments, int index) =>
        index > 0 && segments[index - 1] == "channel/" && segments[index].StartsWith("UC", StringComparison.Ordinal);

    private static bool IsHarmless(string parameter)
    {
        var parts = parameter.Split('=', 2);
        if (parts.Length < 2)
        {
            return !IsKey(parameter);
        }

        var name = Uri.UnescapeDataString(parts[0]);
        var value = Uri.UnescapeDataString(parts[1]);
        if (SecretName().IsMatch(name))
        {
            return false;
        }

        if (WebAddress.Parse(value) is not null)
        {
            return Of(value) == value;
        }

        return PublicName().IsMatch(name) || !KeyLike().IsMatch(value);
    }

    [GeneratedRegex($"{UnbrokenKey}|{DashedKey}", RegexOptions.ExplicitCapture)]
    private static partial Regex KeyLike();

    [GeneratedRegex($"{SecretWord}|{ShortSecretName}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex SecretName();

    [GeneratedRegex(
        "^(channel_id|playlist_id|q|query|search_query|tags?)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex PublicName();
}
