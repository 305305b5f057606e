using System.Net;

namespace BusyBirdNet.Access;

/// <summary>
/// Counts each client's attempts within a fixed window. The framework's limiter would wake an idle server ten times a
/// second.
/// </summary>
/// <param name="maxClients">
/// With more clients than this in one window, all are refused, to bound the memory used.
/// </param>
internal sealed class ClientRateLimiter(int maxAttempts, TimeSpan window, int maxClients, TimeProvider clock)
{
    private readonly Dictionary<IPNetwork, int> attemptsByClient = [];
    private readonly Lock gate = new();
    private DateTimeOffset windowEnd;

    /// <summary>Counts an attempt. Returns null if it is allowed, or else how long the client must wait.</summary>
    public TimeSpan? CountAttempt(IPAddress? from) => Check(from, countsAsAttempt: true);

    /// <summary>How long the client must wait before its next attempt, or null if it need not.</summary>
    public TimeSpan? WaitOf(IPAddress? from) => Check(from, countsAsAttempt: false);

    private TimeSpan? Check(IPAddress? from, bool countsAsAttempt)
    {
        // A client is an IPv4 address, or the whole /64 that an IPv6 subscriber has.
        var address = (from ?? IPAddress.None).MapToIPv6();
        var client = new IPNetwork(address, address.IsIPv4MappedToIPv6 ? 128 : 64);
        lock (gate)
        {
            var now = clock.GetUtcNow();
            var clockWentBack = windowEnd - now > window;
            if (now >= windowEnd || clockWentBack)
            {
                attemptsByClient.Clear();
                windowEnd = now + window;
            }

            var attempts = attemptsByClient.GetValueOrDefault(client);
            if (attempts >= maxAttempts || attemptsByClient.Count > maxClients)
            {
                return windowEnd - now;
            }

            if (countsAsAttempt)
            {
                attemptsByClient[client] = attempts + 1;
            }

            return null;
        }
    }
}
