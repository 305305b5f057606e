using System.Net;

namespace BusyBirdNet.Access;

internal static class ClientNetwork
{
    /// <summary>What counts as one client for a rate limit: an IPv4 address, or the whole /64 that an IPv6 subscriber has.</summary>
    public static IPNetwork Of(IPAddress? from) =>
        (from ?? IPAddress.None).MapToIPv6() is var address && address.IsIPv4MappedToIPv6 ? new IPNetwork(address, 128) : new IPNetwork(address, 64);
}
