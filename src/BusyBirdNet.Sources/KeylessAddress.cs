using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>Takes out of an address what looks like a key, and leaves what only says which feed is meant.</summary>
public static partial class KeylessAddress
{
    /// <summary>The very same text if it holds no key. A path ends before its first key.</summary>
    public static string Of(string url)
    {
        if (WebAddress.Parse(url) is not { } address)
        {
            return url;
        }

        var (segments, pairs) = (
            address.Segments,
            address.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)
        );
        var path = segments
            .TakeWhile(
                (segment, place) =>
                    !IsKey(segment)
                    || (
                        place > 0
                        && segments[place - 1] == "channel/"
                        && segment.StartsWith("UC", StringComparison.Ordinal)
                    )
            )
            .ToList();
        var query = pairs.Where(IsHarmless).ToList();
        return
            path.Count == segments.Length
            && query.Count == pairs.Length
            && address.UserInfo.Length == 0
            && !IsKey(address.Fragment)
            ? url
            : $"{address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped)}{string.Concat(path)}{(query.Count > 0 ? "?" : "")}{string.Join('&', query)}";
    }

    internal static bool IsKey(string text) => KeyLike().IsMatch(Uri.UnescapeDataString(text));

    private static bool IsHarmless(string pair) =>
        Array.ConvertAll(pair.Split('=', 2), Uri.UnescapeDataString) switch
        {
            [var name, _] when SecretName().IsMatch(name) => false,
            [_, var value] when WebAddress.Parse(value) is not null => Of(value) == value,
            [var name, var value] => PublicName().IsMatch(name) || !KeyLike().IsMatch(value),
            _ => !IsKey(pair),
        };

    // A long run of letters with digits, of mixed case or of digits alone; or base64url, which its dashes break into short runs.
    [GeneratedRegex(
        @"(?<![A-Za-z0-9])((?=[0-9]*[A-Za-z])(?=[A-Za-z]*[0-9])[A-Za-z0-9]{12,}|[A-Za-z0-9]{32,}|[0-9]{20,}|(?=([a-z]*[A-Z]){6})(?=[A-Z]*[a-z])[A-Za-z]{16,})"
            + @"|(?<![\w-])((?=([a-z0-9_-]*[A-Z]){6})(?=[A-Z0-9_-]*[a-z])(?=[A-Za-z_-]*[0-9])[A-Za-z0-9_-]{20,}|[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex KeyLike();

    [GeneratedRegex(
        "key(?!word)|token|secret|pass|pwd|auth(?!or(?!i))|sig(nature)?$|session|credential|hash|jwt|^(k|t|pw|sid|pin|code|access)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex SecretName();

    [GeneratedRegex(
        "^(channel_id|playlist_id|q|query|search_query|tags?)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex PublicName();
}
