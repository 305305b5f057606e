using System.Net;
using System.Net.Sockets;

namespace BusyBirdNet.Sources.Http;

/// <summary>Tells public Internet addresses from all others, following IANA's special-purpose registries.</summary>
internal static class AddressRule
{
    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");
    private static readonly IPNetwork SixToFour = IPNetwork.Parse("2002::/16");

    // Where an address of each of these two ranges holds the four bytes of an IPv4 address.
    private static readonly Range Nat64Bytes = 12..16;
    private static readonly Range SixToFourBytes = 2..6;

    private static readonly IPNetwork[] SpecialPurpose = Array.ConvertAll(
        [
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3",
            "2001::/23",
            "2001:db8::/32",
            "3fff::/20",
        ],
        range => IPNetwork.Parse(range)
    );

    public static bool IsPublic(IPAddress address)
    {
        var plain = UnwrapIPv4(address);
        var isRoutable = plain.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(plain);
        return isRoutable && !SpecialPurpose.Any(range => range.Contains(plain));
    }

    /// <summary>The IPv4 address that an IPv6 address stands for, or else the address itself.</summary>
    public static IPAddress UnwrapIPv4(IPAddress address)
    {
        if (address.IsIPv4MappedToIPv6)
        {
            return address.MapToIPv4();
        }

        if (Nat64.Contains(address))
        {
            return new IPAddress(address.GetAddressBytes()[Nat64Bytes]);
        }

        return SixToFour.Contains(address) ? new IPAddress(address.GetAddressBytes()[SixToFourBytes]) : address;
    }
}
