using System.Net;

namespace BusyBirdNet.Access;

/// <summary>Counts each client's attempts within a window. The framework's limiter would wake an idle server ten times a second.</summary>
/// <param name="mostClients">Beyond so many, all are refused, as the count itself would be what fills up.</param>
internal sealed class ClientRateLimiter(int attempts, TimeSpan window, int mostClients, TimeProvider clock)
{
    private readonly Dictionary<IPNetwork, int> counts = [];
    private readonly Lock gate = new();
    private DateTimeOffset ends;

    /// <summary>Null if this one is let in, or else how long until one may be.</summary>
    public TimeSpan? Take(IPAddress? from)
    {
        // A client is an IPv4 address, or the whole /64 that an IPv6 subscriber has.
        var address = (from ?? IPAddress.None).MapToIPv6();
        var client = new IPNetwork(address, address.IsIPv4MappedToIPv6 ? 128 : 64);
        lock (gate)
        {
            var now = clock.GetUtcNow();
            if (now >= ends || ends - now > window)
            {
                counts.Clear();
                ends = now + window;
            }

            var made = counts.GetValueOrDefault(client);
            if (made >= attempts || counts.Count > mostClients)
            {
                return ends - now;
            }

            counts[client] = made + 1;
            return null;
        }
    }
}
