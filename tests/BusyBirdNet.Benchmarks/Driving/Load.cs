using System.Diagnostics;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>
/// Clients that each wait for a reply before they ask again. Requests are made beforehand, so that making them is not
/// timed.
/// </summary>
internal static class Load
{
    public const int Clients = 16;

    private const int RateMilliseconds = 1_000;

    /// <summary>Sends each request once, and gives the seconds that all took.</summary>
    public static async Task<double> SendAllAsync(
        Uri server,
        IReadOnlyList<byte[]> requests,
        int clients,
        Action<ReadOnlyMemory<byte>>? onReply = null
    )
    {
        var lastIndex = -1;
        var watch = Stopwatch.StartNew();
        await RunAsync(server, clients, NextRequest, onReply);
        return watch.Elapsed.TotalSeconds;

        byte[]? NextRequest()
        {
            var index = Interlocked.Increment(ref lastIndex);
            return index < requests.Count ? requests[index] : null;
        }
    }

    /// <summary>
    /// Goes round the requests from a random one, for a second or until the task ends, and gives their rate.
    /// </summary>
    public static async Task<double> RateAsync(Uri server, IReadOnlyList<byte[]> requests, Task? until = null)
    {
        var first = Random.Shared.Next(requests.Count);
        var sent = 0;
        var watch = Stopwatch.StartNew();
        await RunAsync(server, Clients, NextRequest, onReply: null);
        return sent / watch.Elapsed.TotalSeconds;

        byte[]? NextRequest()
        {
            var isOver = until?.IsCompleted ?? watch.ElapsedMilliseconds >= RateMilliseconds;
            if (isOver)
            {
                return null;
            }

            var index = first + Interlocked.Increment(ref sent);
            return requests[index % requests.Count];
        }
    }

    private static Task RunAsync(Uri server, int clients, Func<byte[]?> next, Action<ReadOnlyMemory<byte>>? onReply) =>
        Task.WhenAll(Enumerable.Range(0, clients).Select(_ => RunClientAsync(server, next, onReply)));

    private static async Task RunClientAsync(Uri server, Func<byte[]?> next, Action<ReadOnlyMemory<byte>>? onReply)
    {
        using var connection = new Connection(server);
        while (next() is { } request)
        {
            var reply = await connection.AskAsync(request);
            onReply?.Invoke(reply);
        }
    }
}
