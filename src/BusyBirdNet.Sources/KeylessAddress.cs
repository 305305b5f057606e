using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>Takes out of an address what looks like a key, and leaves what only says which feed is meant.</summary>
public static class KeylessAddress
{
    private const string Mask = "***";
    private const int MaxShownNameLength = 40;

    /// <summary>Returns the very same text if it holds no key. A path is cut off before its first key.</summary>
    public static string Of(string url)
    {
        var keys = AddressKeys.Find(url);
        if (keys.Count == 0)
        {
            return url;
        }

        var address = new Uri(WithMasks(url, keys));
        var server = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        var segments = address.Segments.TakeWhile(segment => segment.TrimEnd('/') != Mask);
        return server + string.Concat(segments) + QueryWithoutMasks(address);
    }

    /// <summary>The address with <c>***</c> in place of each key.</summary>
    public static string Masked(string url) => WithMasks(url, AddressKeys.Find(url));

    /// <summary>Puts the keys of an address back into an edited copy of its <see cref="Masked"/> form.</summary>
    /// <exception cref="RefusedException">It is unclear which key is meant, or the server is another.</exception>
    public static string Unmasked(string edited, string original)
    {
        var keys = AddressKeys.Find(original);
        var pieces = edited.Split(Mask);
        if (keys.Count == 0 || pieces.Length == 1)
        {
            return edited;
        }

        var unmasked = new StringBuilder(pieces[0]);
        foreach (var piece in pieces.Skip(1))
        {
            var key = FindKeyThatFollows(unmasked.ToString(), keys);
            if (key is null || !StaysAtServer(edited, original))
            {
                throw new RefusedException($"The address has {Mask} in place of a key; write the key out.");
            }

            keys.Remove(key);
            unmasked.Append(original, key.Start, key.Length).Append(piece);
        }

        return unmasked.ToString();
    }

    /// <summary>What <see cref="Of"/> takes out, in words that give none of it away.</summary>
    public static IEnumerable<string> DescribeKeys(string url) => AddressKeys.Find(url).Select(Describe).Distinct();

    internal static bool HasKey(string url) => AddressKeys.Find(url).Count > 0;

    internal static bool IsKey(string text) => RandomText.IsIn(Uri.UnescapeDataString(text));

    /// <summary>Without the keys that the address calls secret. Other random strings may name the feed.</summary>
    internal static Uri WithoutCredentials(Uri address)
    {
        var credentials = AddressKeys.Find(address.AbsoluteUri).FindAll(key => key.IsCredential);
        if (credentials.Count == 0)
        {
            return address;
        }

        var masked = new Uri(WithMasks(address.AbsoluteUri, credentials));
        return new Uri(masked.GetLeftPart(UriPartial.Path) + QueryWithoutMasks(masked));
    }

    private static string WithMasks(string url, List<AddressKey> keys)
    {
        var text = new StringBuilder();
        var copied = 0;
        foreach (var key in keys)
        {
            text.Append(url, copied, key.Start - copied).Append(Mask);
            copied = key.End;
        }

        return text.Append(url, copied, url.Length - copied).ToString();
    }

    private static string QueryWithoutMasks(Uri address)
    {
        var parameters = address.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        var kept = parameters.Where(parameter => !parameter.Contains(Mask, StringComparison.Ordinal)).ToList();
        return kept.Count > 0 ? "?" + string.Join('&', kept) : "";
    }

    /// <summary>A parameter's key is known by its name, and any other by its place in the order.</summary>
    private static AddressKey? FindKeyThatFollows(string start, List<AddressKey> keys)
    {
        var name = start.EndsWith('=') ? Uri.UnescapeDataString(start[..^1].Split('?', '&', ';')[^1]) : null;
        return keys.Find(key => key.Name == name);
    }

    // Whoever may edit a source but not read its key must not be able to have the key sent elsewhere.
    private static bool StaysAtServer(string edited, string original)
    {
        if (WebAddress.Parse(PastedAddress.Normalize(edited)) is not { } after)
        {
            return false;
        }

        var before = new Uri(original);
        var keepsPort = after.Scheme == before.Scheme && after.Port == before.Port;
        var becomesSecure = after.Scheme == Uri.UriSchemeHttps && after.IsDefaultPort && before.IsDefaultPort;
        return Http.HostNames.AreSame(after, before) && (keepsPort || becomesSecure);
    }

    private static string Describe(AddressKey key) =>
        key switch
        {
            { Name: { } name } when !RandomText.IsIn(name) => $"the parameter {Excerpt.Line(name, MaxShownNameLength)}",
            { Place: KeyPlace.Path } => "the path from its key on",
            { Place: KeyPlace.Login } => "the login",
            _ => "a key at the end of the address",
        };
}
