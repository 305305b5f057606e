using System.Net;

namespace BusyBirdNet.Sources.Http;

/// <summary>The entries of <see cref="OutboundSettings.AllowPrivate"/>.</summary>
internal sealed class PrivateAddressAllowList(IReadOnlyList<string> entries)
{
    private readonly IPNetwork[] ranges = [.. entries.Select(Range).OfType<IPNetwork>()];

    public static bool IsEntry(string entry) =>
        Range(entry) is not null || Uri.CheckHostName(entry.Trim()) == UriHostNameType.Dns;

    public bool Names(string host) =>
        entries.Any(entry => entry.Trim().TrimEnd('.').Equals(host.TrimEnd('.'), StringComparison.OrdinalIgnoreCase));

    public bool Covers(IPAddress address) =>
        ranges.Any(range => range.Contains(address) || range.Contains(AddressRule.Unwrap(address)));

    private static IPNetwork? Range(string entry) =>
        IPNetwork.TryParse(entry.Trim(), out var range) ? range
        : IPAddress.TryParse(entry.Trim(), out var address)
            ? new IPNetwork(address, address.GetAddressBytes().Length * 8)
        : null;
}
