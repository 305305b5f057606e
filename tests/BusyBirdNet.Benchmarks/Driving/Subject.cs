using System.Text;
using System.Text.Json;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>
/// One timeline of a server that speaks BusyBird's Web API, and the work that can be asked of it. Replies are checked,
/// so that doing nothing is not fast.
/// </summary>
internal abstract class Subject
{
    private const int PageSize = 20;

    private readonly HashSet<int> acked = [];
    private int nextNumber;

    /// <summary>The timeline's address, which ends in a slash.</summary>
    public abstract Uri Timeline { get; }

    /// <summary>How many statuses the timeline was filled with. Pages and acks go to these.</summary>
    public int Filled { get; private set; }

    /// <summary>If set, these sources take turns to be named in the statuses that are posted.</summary>
    public IReadOnlyList<string>? SourceIds { get; set; }

    public static void Expect(long expected, long found, string what)
    {
        if (expected != found)
        {
            throw new IOException($"Expected {expected} {what}, but there were {found}.");
        }
    }

    public virtual Task SettleAsync() => Task.CompletedTask;

    public byte[] Request(string method, string path, object? body = null)
    {
        var content = body switch
        {
            null => [],
            byte[] bytes => bytes,
            _ => JsonSerializer.SerializeToUtf8Bytes(body),
        };
        return Connection.Request(method, new Uri(Timeline, path), content);
    }

    public async Task<string> AskAsync(string method, string path, object? body = null)
    {
        using var connection = new Connection(Timeline);
        var reply = await connection.AskAsync(Request(method, path, body));
        return Encoding.UTF8.GetString(reply.Span);
    }

    public async Task FillAsync(int statuses)
    {
        while (Filled < statuses)
        {
            await PostAsync(Math.Min(10_000, statuses - Filled), batch: 500, clients: 1);
            Filled = nextNumber;
        }

        await SettleAsync();
    }

    /// <summary>Posts new statuses, and returns statuses a second.</summary>
    /// <param name="andThen">Runs after the posts, and returns seconds that are added to theirs.</param>
    public async Task<double> PostRateAsync(int statuses, int batch, int clients, Func<Task<double>>? andThen = null)
    {
        var seconds = await PostAsync(statuses, batch, clients);
        if (andThen is not null)
        {
            seconds += await andThen();
        }

        await SettleAsync();
        return statuses / seconds;
    }

    /// <summary>Removes what was posted since it was filled, so that a small timeline stays small.</summary>
    public async Task ShrinkAsync()
    {
        await AskAsync(
            "POST",
            "delete.json",
            new { ids = Enumerable.Range(Filled, nextNumber - Filled).Select(Samples.Id) }
        );
        await SettleAsync();
    }

    /// <summary>Checks one page and prepares the requests. The function returned measures pages a second.</summary>
    public async Task<Func<Task<double>>> PagesAsync(Page page)
    {
        var reply = await AskAsync("GET", PathOf(page));
        Expect(PageSize, CountStatuses(reply, page.Format), "statuses on a page");

        var count = page.Place == Place.Random ? 100_000 : 1;
        var requests = Enumerable.Range(0, count).Select(_ => Request("GET", PathOf(page))).ToList();
        return () => Load.RateAsync(Timeline, requests);
    }

    /// <summary>Acks a second, from one client, each of one status at random that is not yet acked.</summary>
    public async Task<double> AckRateAsync(int acks)
    {
        var requests = new List<byte[]>();
        while (requests.Count < acks)
        {
            var number = Random.Shared.Next(Filled);
            if (acked.Add(number))
            {
                requests.Add(Request("POST", "ack.json", new { ids = new[] { Samples.Id(number) } }));
            }
        }

        var seconds = await TimeCountedAsync(requests, clients: 1, acks, "acked");
        return acks / seconds;
    }

    /// <summary>Returns the seconds that the requests take. The counts in their replies must add up.</summary>
    public async Task<double> TimeCountedAsync(List<byte[]> requests, int clients, int expected, string what)
    {
        var count = 0;
        var seconds = await Load.SendAllAsync(Timeline, requests, clients, reply =>
            Interlocked.Add(ref count, JsonElement.Parse(reply.Span).GetProperty("count").GetInt32())
        );
        Expect(expected, count, what);
        return seconds;
    }

    private static int CountStatuses(string page, string format) =>
        format == "json"
            ? JsonElement.Parse(page).GetProperty("statuses").GetArrayLength()
            : page.Split("data-bb-status-level=").Length - 1;

    private string PathOf(Page page)
    {
        var path = $"statuses.{page.Format}?{page.Query}";
        if (page.Place == Place.Top)
        {
            return path;
        }

        // No page starts among the oldest statuses, where it would be short.
        var number = page.Place == Place.Deep ? Filled / 4 : Random.Shared.Next(Filled / 20, Filled);
        var maxId = Samples.Id(Samples.HighLevelNear(number));
        return $"{path}&max_id={Uri.EscapeDataString(maxId)}";
    }

    private Task<double> PostAsync(int statuses, int batch, int clients)
    {
        var batches = Enumerable.Range(nextNumber, statuses).Chunk(batch);
        nextNumber += statuses;
        var bodies = batches.Select(numbers => Samples.Batch(numbers, SourceIds));
        var requests = bodies.Select(body => Request("POST", "statuses.json", body)).ToList();
        return TimeCountedAsync(requests, clients, statuses, "stored");
    }
}
