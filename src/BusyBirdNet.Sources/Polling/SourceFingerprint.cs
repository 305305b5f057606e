using System.Text.Json;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Hashes by which a source is known again, from the surest to the weakest. The names of the properties are stored.
/// </summary>
/// <param name="Exact">Of its identity.</param>
/// <param name="Addresses">
/// Of its identity at each address that it was read from, whatever the scheme, <c>www.</c>, last slash and credentials.
/// </param>
/// <param name="Keyless">Likewise, whatever the random strings in its address, which may name another feed.</param>
/// <param name="Name">Of its name and stream, if it was given a name.</param>
internal sealed record SourceFingerprint(string Exact, string[] Addresses, string Keyless, string? Name)
{
    public static SourceFingerprint Of(SourceSettings settings) => Of(settings, reachedAt: []);

    public static SourceFingerprint Of(TrackedSource tracked)
    {
        var reachedAt = tracked.Redirects.Values.Select(target => target.Address).ToList();
        var hasCursor = tracked.Cursor.TryGetValue(CursorSlots.Feed, out var cursor);
        if (hasCursor && cursor.Deserialize<FeedCursor>()?.Discovered is { } discovered)
        {
            reachedAt.Add(discovered.Address);
        }

        return Of(tracked.Source.Settings, reachedAt);
    }

    private static SourceFingerprint Of(SourceSettings settings, List<Uri> reachedAt)
    {
        string HashAt(string address) => ShortHash.Of(settings.IdentityAt(address));
        string HashWithoutCredentials(Uri address) => HashAt(Simplify(KeylessAddress.WithoutCredentials(address)));

        return new SourceFingerprint(
            Exact: ShortHash.Of(settings.Identity()),
            Addresses: [.. reachedAt.Prepend(settings.Address).Select(HashWithoutCredentials).Distinct()],
            Keyless: HashAt(Simplify(new Uri(KeylessAddress.Masked(settings.Address.AbsoluteUri)))),
            Name: string.IsNullOrWhiteSpace(settings.Name) ? null : HashAt(settings.Name)
        );
    }

    private static string Simplify(Uri address)
    {
        var port = address.IsDefaultPort ? "" : $":{address.Port}";
        var parameters = address.Query.TrimStart('?').Split('&').Order(StringComparer.Ordinal);
        var path = address.AbsolutePath.TrimEnd('/');
        return $"{HostNames.WithoutWww(address)}{port}{path}?{string.Join('&', parameters)}";
    }
}
