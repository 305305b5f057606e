using System.Diagnostics.CodeAnalysis;

namespace BusyBirdNet.Sources.Http;

/// <summary>
/// Limits the requests that are under way, for each host and in all. The framework's partitioned limiter would wake an
/// idle server ten times a second.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Requests may still be ending, and a semaphore holds no handle.")]
internal sealed class RequestSlots(OutboundSettings settings, RightOfWay rightOfWay)
{
    private readonly SemaphoreSlim overallSlots = new(settings.MaxRequests);
    private readonly Dictionary<string, HostSlots> hosts = [];

    /// <summary>Runs a request once it has a slot of its host's and an overall one.</summary>
    /// <param name="isPoll">A poll gives way to pages afterwards. An account's request does not.</param>
    public async Task<T> RunAsync<T>(string host, bool isPoll, Func<Task<T>> request, CancellationToken cancellation)
    {
        // A poll keeps its slots while it gives way, which bounds the number of documents that wait in memory.
        async Task<T> SendAsync()
        {
            var response = await request();
            if (isPoll)
            {
                await rightOfWay.GiveWayAsync();
            }

            return response;
        }

        Task<T> SendInOverallSlotAsync() => RunInSlotAsync(overallSlots, isPoll, SendAsync, cancellation);

        // The host's slot is taken first, so that a queue for one slow host holds no slot that others could use.
        var hostSlots = JoinHost(host);
        try
        {
            return await RunInSlotAsync(hostSlots, isPoll, SendInOverallSlotAsync, cancellation);
        }
        finally
        {
            LeaveHost(host);
        }
    }

    private async Task<T> RunInSlotAsync<T>(
        SemaphoreSlim slots,
        bool isPoll,
        Func<Task<T>> work,
        CancellationToken cancellation
    )
    {
        var slotTaken = slots.WaitAsync(cancellation);
        if (isPoll || slotTaken.IsCompleted)
        {
            await slotTaken;
        }
        else
        {
            // The slots may be held by polls that are giving way, and an account must not wait for that.
            await rightOfWay.SuspendDuringAsync(slotTaken);
        }

        try
        {
            return await work();
        }
        finally
        {
            slots.Release();
        }
    }

    private SemaphoreSlim JoinHost(string host)
    {
        lock (hosts)
        {
            if (!hosts.TryGetValue(host, out var entry))
            {
                entry = new HostSlots(new SemaphoreSlim(settings.MaxRequestsPerHost));
                hosts.Add(host, entry);
            }

            entry.Requests++;
            return entry.Semaphore;
        }
    }

    private void LeaveHost(string host)
    {
        lock (hosts)
        {
            var entry = hosts[host];
            entry.Requests--;
            if (entry.Requests == 0)
            {
                hosts.Remove(host);
            }
        }
    }

    private sealed class HostSlots(SemaphoreSlim semaphore)
    {
        public SemaphoreSlim Semaphore => semaphore;

        /// <summary>How many requests hold a slot or wait for one.</summary>
        public int Requests { get; set; }
    }
}
