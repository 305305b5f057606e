using System.Threading.RateLimiting;

namespace BusyBirdNet.Sources.Http;

/// <summary>Caps the requests under way, for each host and in all.</summary>
internal sealed class RequestSlots(OutboundSettings settings) : IDisposable
{
    private readonly ConcurrencyLimiter overall = new(Places(settings.MaxRequests));
    private readonly PartitionedRateLimiter<string> hosts = PartitionedRateLimiter.Create<string, string>(
        host => RateLimitPartition.GetConcurrencyLimiter(host, _ => Places(settings.MaxRequestsPerHost)));

    /// <summary>The host's place is taken first, so that a queue for one slow host holds no place that others could use.</summary>
    public async Task<T> RunAsync<T>(Uri address, Func<Task<T>> request, CancellationToken cancellation)
    {
        using var atHost = await hosts.AcquireAsync(address.Authority, 1, cancellation);
        using var amongAll = await overall.AcquireAsync(1, cancellation);
        return await request();
    }

    public void Dispose()
    {
        hosts.Dispose();
        overall.Dispose();
    }

    private static ConcurrencyLimiterOptions Places(int count) => new() { PermitLimit = count, QueueLimit = int.MaxValue };
}
