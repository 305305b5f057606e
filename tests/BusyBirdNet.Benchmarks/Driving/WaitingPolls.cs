using System.Diagnostics;
using System.Text.Json;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>Long polls on one timeline, each with a connection of its own.</summary>
internal sealed class WaitingPolls(Subject subject, int count) : IDisposable
{
    private const string Route = "updates/unacked_counts.json";

    private readonly List<Connection> connections =
    [
        .. Enumerable.Range(0, count).Select(_ => new Connection(subject.Timeline)),
    ];
    private Task<long>[] replies = [];
    private long total;

    public async Task OpenAsync()
    {
        var counts = await subject.AskAsync("GET", $"{Route}?total=-1");
        total = Total(JsonElement.Parse(counts));
        var request = subject.Request("GET", $"{Route}?total={total}");
        foreach (var connection in connections)
        {
            await connection.SendAsync(request);
        }

        replies = [.. connections.Select(ReceiveTotalAsync)];
        await subject.SettleAsync();
        Subject.Expect(0, replies.Count(reply => reply.IsCompleted), "early replies to polls");
    }

    /// <summary>Milliseconds from sending one status to the last poll's reply.</summary>
    public async Task<double> WakeAsync()
    {
        var watch = Stopwatch.StartNew();
        await subject.AskAsync("POST", "statuses.json", new { text = "Wake up." });
        var totals = await Task.WhenAll(replies);
        var milliseconds = watch.Elapsed.TotalMilliseconds;
        Subject.Expect(count, totals.Count(answered => answered == total + 1), "polls with the new count");
        return milliseconds;
    }

    public void Dispose() => connections.ForEach(connection => connection.Dispose());

    private static async Task<long> ReceiveTotalAsync(Connection connection)
    {
        var reply = await connection.ReceiveAsync();
        return Total(JsonElement.Parse(reply.Span));
    }

    private static long Total(JsonElement reply) => reply.GetProperty("unacked_counts").GetProperty("total").GetInt64();
}
