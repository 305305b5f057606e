using System.Net;

namespace BusyBirdNet.Sources.Http;

/// <summary>The entries of <see cref="OutboundSettings.AllowPrivate"/>.</summary>
internal sealed class PrivateAddressAllowList(IReadOnlyList<string> entries)
{
    private readonly IPNetwork[] ranges = [.. entries.Select(ParseRange).OfType<IPNetwork>()];

    public static bool IsValidEntry(string entry) =>
        ParseRange(entry) is not null || Uri.CheckHostName(ToName(entry)) == UriHostNameType.Dns;

    public bool ContainsHost(string host) =>
        entries.Any(entry => ToName(entry).Equals(ToName(host), StringComparison.OrdinalIgnoreCase));

    public bool ContainsAddress(IPAddress address) =>
        ranges.Any(range => range.Contains(address) || range.Contains(AddressRule.UnwrapIPv4(address)));

    private static string ToName(string host) => HostNames.ToAscii(host.Trim()).TrimEnd('.');

    /// <summary>Reads a CIDR range, or a single address as a range of one.</summary>
    private static IPNetwork? ParseRange(string entry)
    {
        if (IPNetwork.TryParse(entry.Trim(), out var range))
        {
            return range;
        }

        if (IPAddress.TryParse(entry.Trim(), out var address))
        {
            return new IPNetwork(address, prefixLength: address.GetAddressBytes().Length * 8);
        }

        return null;
    }
}
