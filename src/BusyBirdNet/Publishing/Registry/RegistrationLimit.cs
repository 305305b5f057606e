using System.Net;
using BusyBirdNet.Access;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>Counts registrations by the hour, for each IPv4 address or IPv6 network.</summary>
internal sealed class RegistrationLimit(RegistrySettings settings, TimeProvider clock)
{
    private static readonly TimeSpan Window = TimeSpan.FromHours(1);

    private readonly Dictionary<IPNetwork, int> counts = [];
    private readonly Lock gate = new();
    private DateTimeOffset ends;

    /// <summary>Null if this one is let in, or else how long until one may be.</summary>
    public TimeSpan? Take(IPAddress from)
    {
        var network = ClientNetwork.Of(from);
        lock (gate)
        {
            var now = clock.GetUtcNow();
            if (now >= ends)
            {
                counts.Clear();
                ends = now + Window;
            }

            // With more callers than there are places, the count itself would be what fills up.
            var made = counts.GetValueOrDefault(network);
            if (made >= settings.RegistrationsPerHour || counts.Count > 10 * settings.MaxUsers)
            {
                return ends - now;
            }

            counts[network] = made + 1;
            return null;
        }
    }
}
