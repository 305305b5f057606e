using System.Diagnostics;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>Clients that each wait for a reply before they ask again. Requests are made beforehand, so that making them is not timed.</summary>
internal static class Load
{
    public const int Clients = 16;

    /// <summary>Sends each request once, and gives the seconds that all took.</summary>
    public static async Task<double> SendAllAsync(
        Uri server,
        IReadOnlyList<byte[]> requests,
        int clients,
        Action<ReadOnlyMemory<byte>>? onReply = null
    )
    {
        var (next, watch) = (-1, Stopwatch.StartNew());
        await RunAsync(
            server,
            clients,
            () => Interlocked.Increment(ref next) is var at && at < requests.Count ? requests[at] : null,
            onReply
        );
        return watch.Elapsed.TotalSeconds;
    }

    /// <summary>Goes round the requests from a random one, for a second or until the task ends, and gives their rate.</summary>
    public static async Task<double> RateAsync(Uri server, IReadOnlyList<byte[]> requests, Task? until = null)
    {
        var (first, sent, watch) = (Random.Shared.Next(requests.Count), 0, Stopwatch.StartNew());
        await RunAsync(
            server,
            Clients,
            () =>
                until?.IsCompleted ?? watch.ElapsedMilliseconds >= 1_000
                    ? null
                    : requests[(first + Interlocked.Increment(ref sent)) % requests.Count],
            null
        );
        return sent / watch.Elapsed.TotalSeconds;
    }

    private static Task RunAsync(Uri server, int clients, Func<byte[]?> next, Action<ReadOnlyMemory<byte>>? onReply) =>
        Task.WhenAll(
            Enumerable
                .Range(0, clients)
                .Select(async _ =>
                {
                    using var connection = new Connection(server);
                    while (next() is { } request)
                    {
                        var reply = await connection.AskAsync(request);
                        onReply?.Invoke(reply);
                    }
                })
        );
}
