using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using BusyBirdNet.Core;

namespace BusyBirdNet.Sources.Http;

/// <summary>Caps the requests under way, for each host and in all. The framework's partitioned limiter would wake an idle server ten times a second.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Requests may still be ending, and a semaphore holds no handle.")]
internal sealed class RequestSlots(OutboundSettings settings, RightOfWay pages)
{
    private readonly SemaphoreSlim overall = new(settings.MaxRequests);
    private readonly Dictionary<string, (SemaphoreSlim? Places, int Users)> hosts = [];

    /// <summary>The host's place is taken first, so that a queue for one slow host holds no place that others could use.</summary>
    public async Task<T> RunAsync<T>(Uri address, Func<Task<T>> request, CancellationToken cancellation)
    {
        async Task<T> AskAsync()
        {
            var answer = await request();
            await pages.GiveWayAsync();
            return answer;
        }

        try
        {
            return await Join(address.Authority, +1)
                .InTurnAsync(() => overall.InTurnAsync(AskAsync, cancellation), cancellation);
        }
        finally
        {
            Join(address.Authority, -1);
        }
    }

    private SemaphoreSlim Join(string host, int step)
    {
        lock (hosts)
        {
            ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(hosts, host, out _);
            var places = entry.Places ??= new SemaphoreSlim(settings.MaxRequestsPerHost);
            _ = (entry.Users += step) == 0 && hosts.Remove(host);
            return places;
        }
    }
}
