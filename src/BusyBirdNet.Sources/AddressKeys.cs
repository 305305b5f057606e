using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

internal enum KeyPlace
{
    Login,
    Path,
    Query,
    Fragment,
}

/// <summary>A stretch of an address that looks like a key.</summary>
/// <param name="Name">The parameter that it is the value of, if any.</param>
/// <param name="IsCredential">The address calls it a secret. If not, it is random, and may name the feed.</param>
internal sealed record AddressKey(KeyPlace Place, int Start, int Length, string? Name, bool IsCredential)
{
    public int End => Start + Length;
}

/// <summary>The one rule for which parts of an address are secret.</summary>
internal static partial class AddressKeys
{
    private const int MinAmbiguousKeyLength = 6;
    private const int MaxNesting = 3;

    private const string ServerPart = @"^[^/\\]*[/\\]{2}((?<login>[^/\\?#]*)@)?[^/\\?#]*";
    private const string PathPart = @"([/\\](?<segment>[^/\\?#]*))*";
    private const string QueryPart = @"(\?(?<parameter>[^&;#]*)([&;](?<parameter>[^&;#]*))*)?";
    private const string FragmentPart = "(#(?<fragment>.*))?";

    // "keyword", "turkey", "compass", "author" and "hashtag" are not names of secrets, but "authorization" is.
    private const string KeyOrPass = "(?<!mon|don|tur|hoc|whis)key(?!word)|(?<!com|by)pass(?!age|enger|ion)";
    private const string SecretWord =
        $"{KeyOrPass}|token|secret|pwd|auth(?!or(?!i))|sig(nature)?$|session|credential|hash(?!tag)|jwt|hmac|bearer";

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>In the order of the text. Anything but a web address has none.</summary>
    public static List<AddressKey> Find(string url) => Find(url, nesting: 0);

    private static List<AddressKey> Find(string url, int nesting)
    {
        if (WebAddress.Parse(url) is null)
        {
            return [];
        }

        var parts = AddressParts().Match(url).Groups;
        var segments = parts["segment"].Captures;
        AddressKey?[] keys =
        [
            .. parts["login"].Captures.Select(login => Whole(KeyPlace.Login, login, isCredential: true)),
            .. segments.Select((segment, i) => FindInSegment(segment, previous: i > 0 ? segments[i - 1].Value : "")),
            .. parts["parameter"].Captures.Select(parameter => FindInParameter(parameter, nesting)),
            .. parts["fragment"].Captures.Select(fragment => FindInText(KeyPlace.Fragment, fragment)),
        ];
        return [.. keys.OfType<AddressKey>()];
    }

    private static AddressKey Whole(KeyPlace place, Capture text, bool isCredential) =>
        new(place, text.Index, text.Length, Name: null, isCredential);

    private static AddressKey? FindInSegment(Capture segment, string previous)
    {
        // The id of a YouTube channel looks like a key, but is public.
        if (previous == "channel" && segment.Value.StartsWith("UC", StringComparison.Ordinal))
        {
            return null;
        }

        var stem = FeedExtension().Replace(Uri.UnescapeDataString(segment.Value), "");
        var isAnnounced = SecretFolder().IsMatch(previous) && MayBeKey(stem);
        return isAnnounced ? Whole(KeyPlace.Path, segment, isCredential: true) : FindInText(KeyPlace.Path, segment);
    }

    private static AddressKey? FindInText(KeyPlace place, Capture capture)
    {
        var text = Uri.UnescapeDataString(capture.Value);
        var namesSecret = text.Split('&', ';')
            .Any(pair => pair.Split('=', 2) is [var name, _] && SecretName().IsMatch(name));
        return namesSecret || RandomText.IsIn(text) ? Whole(place, capture, namesSecret) : null;
    }

    private static AddressKey? FindInParameter(Capture parameter, int nesting)
    {
        // The "=" at the end of a bare key is base64's padding.
        if (parameter.Value.TrimEnd('=').Split('=', 2) is not [var writtenName, var writtenValue])
        {
            var isRandom = RandomText.IsIn(Uri.UnescapeDataString(parameter.Value));
            return isRandom ? Whole(KeyPlace.Query, parameter, isCredential: false) : null;
        }

        var name = Uri.UnescapeDataString(writtenName);
        var value = Uri.UnescapeDataString(writtenValue);
        var isCredential = SecretName().IsMatch(name) || (AmbiguousName().IsMatch(name) && MayBeKey(value));
        if (!isCredential && !HoldsRandomKey(name, value, nesting))
        {
            return null;
        }

        var nameLength = writtenName.Length + "=".Length;
        return new AddressKey(
            KeyPlace.Query,
            parameter.Index + nameLength,
            parameter.Length - nameLength,
            name,
            isCredential
        );
    }

    private static bool HoldsRandomKey(string name, string value, int nesting)
    {
        if (WebAddress.Parse(value) is not null)
        {
            return nesting == MaxNesting || Find(value, nesting + 1).Count > 0;
        }

        return !PublicName().IsMatch(name) && RandomText.IsIn(value);
    }

    /// <summary>In a place where a key is likely, only what is plainly something else is let through.</summary>
    private static bool MayBeKey(string text) =>
        text.Length >= MinAmbiguousKeyLength && (!RandomText.IsPlainWords(text) || SecretName().IsMatch(text));

    [GeneratedRegex(
        ServerPart + PathPart + QueryPart + FragmentPart,
        RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex AddressParts();

    [GeneratedRegex($"{SecretWord}|^(k|pw|sid|pin)$", AnyCase)]
    private static partial Regex SecretName();

    // These may also hold a span of time or a language, as in ?t=week and ?code=en.
    [GeneratedRegex("^(t|code|access|private)$", AnyCase)]
    private static partial Regex AmbiguousName();

    [GeneratedRegex("^(channel_id|playlist_id|q|query|search_query|tags?)$", AnyCase)]
    private static partial Regex PublicName();

    [GeneratedRegex("^(private|secret|auth|((api|access|feed|rss|pass)[-_]?)?(key|token)s?)$", AnyCase)]
    private static partial Regex SecretFolder();

    [GeneratedRegex(@"\.(xml|rss|atom|rdf|json|txt|php)$", AnyCase)]
    private static partial Regex FeedExtension();
}
