using System.Text;
using System.Text.Json;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>One timeline of a server that speaks BusyBird's Web API, and the work that can be asked of it. Replies are checked, so that doing nothing is not fast.</summary>
internal abstract class Subject
{
    private const int PageSize = 20;

    private readonly HashSet<int> acked = [];
    private int made;

    /// <summary>Ends in a slash.</summary>
    public abstract Uri Timeline { get; }

    /// <summary>How many statuses it was filled with. Pages and acks go to these.</summary>
    public int Filled { get; private set; }

    public static void Expect(long expected, long found, string what) =>
        _ = expected == found ? 0 : throw new IOException($"Expected {expected} {what}, but there were {found}.");

    public virtual Task SettleAsync() => Task.CompletedTask;

    public byte[] Request(string method, string path, object? body = null) =>
        Connection.Request(
            method,
            new Uri(Timeline, path),
            body as byte[] ?? (body is null ? [] : JsonSerializer.SerializeToUtf8Bytes(body))
        );

    public async Task<string> AskAsync(string method, string path, object? body = null)
    {
        using var connection = new Connection(Timeline);
        return Encoding.UTF8.GetString((await connection.AskAsync(Request(method, path, body))).Span);
    }

    public async Task FillAsync(int statuses)
    {
        for (; Filled < statuses; Filled = made)
        {
            await PostAsync(Math.Min(10_000, statuses - Filled), batch: 500, clients: 1);
        }

        await SettleAsync();
    }

    /// <summary>Statuses a second.</summary>
    /// <param name="andThen">Gives seconds that count as well.</param>
    public async Task<double> PostRateAsync(int statuses, int batch, int clients, Func<Task<double>>? andThen = null)
    {
        var seconds = await PostAsync(statuses, batch, clients) + await (andThen?.Invoke() ?? Task.FromResult(0.0));
        await SettleAsync();
        return statuses / seconds;
    }

    /// <summary>Removes what was posted since it was filled, so that a small timeline stays small.</summary>
    public async Task ShrinkAsync()
    {
        await AskAsync("POST", "delete.json", new { ids = Enumerable.Range(Filled, made - Filled).Select(Samples.Id) });
        await SettleAsync();
    }

    /// <summary>A measure of pages a second.</summary>
    public async Task<Func<Task<double>>> PagesAsync(Page page)
    {
        // Not from the very end, where a page would be short.
        string Path() =>
            $"statuses.{page.Format}?{page.Query}"
            + page.Place switch
            {
                Place.Top => "",
                Place.Deep => $"&max_id={Uri.EscapeDataString(Samples.Id(Samples.HighLevelNear(Filled / 4)))}",
                _ =>
                    $"&max_id={Uri.EscapeDataString(Samples.Id(Samples.HighLevelNear(Random.Shared.Next(Filled / 20, Filled))))}",
            };

        var reply = await AskAsync("GET", Path());
        Expect(
            PageSize,
            page.Format == "json"
                ? JsonElement.Parse(reply).GetProperty("statuses").GetArrayLength()
                : reply.Split("data-bb-status-level=").Length - 1,
            "statuses on a page"
        );
        List<byte[]> requests =
        [
            .. Enumerable.Range(0, page.Place == Place.Random ? 100_000 : 1).Select(_ => Request("GET", Path())),
        ];
        return () => Load.RateAsync(Timeline, requests);
    }

    /// <summary>Acks a second, from one client, each of one status at random that is not yet acked.</summary>
    public async Task<double> AckRateAsync(int acks)
    {
        var ids = Enumerable
            .InfiniteSequence(0, 1)
            .Select(_ => Random.Shared.Next(Filled))
            .Where(acked.Add)
            .Take(acks)
            .Select(Samples.Id);
        return acks
            / await CountingAsync(
                [.. ids.Select(id => Request("POST", "ack.json", new { ids = new[] { id } }))],
                clients: 1,
                acks,
                "acked"
            );
    }

    /// <summary>The seconds that requests take whose counts must add up.</summary>
    public async Task<double> CountingAsync(List<byte[]> requests, int clients, int expected, string what)
    {
        var count = 0;
        var seconds = await Load.SendAllAsync(Timeline, requests, clients, reply =>
            Interlocked.Add(ref count, JsonElement.Parse(reply.Span).GetProperty("count").GetInt32())
        );
        Expect(expected, count, what);
        return seconds;
    }

    private Task<double> PostAsync(int statuses, int batch, int clients)
    {
        var numbers = Enumerable.Range((made += statuses) - statuses, statuses);
        return CountingAsync(
            [.. numbers.Chunk(batch).Select(some => Request("POST", "statuses.json", Samples.Batch(some)))],
            clients,
            statuses,
            "stored"
        );
    }
}
