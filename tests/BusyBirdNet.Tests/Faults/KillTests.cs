using System.Collections.Concurrent;
using System.Text.Json;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Faults;

/// <summary>
/// The real command, killed while it takes posts, acks and deletions, polls a feed, answers long polls, makes
/// checkpoints and compacts.
/// </summary>
public sealed class KillTests : IDisposable
{
    private const int BatchSize = 10;
    private const int AckedPerBatch = 3;
    private const int Writers = 5;
    private const int FeedLength = 400;

    private static readonly string Padding = new('x', 3_000);

    private readonly ScratchFolder folder = new();
    private readonly Random random = new(LongRun.Seed);

    // A batch's stage is noted before each request is sent, and again when the request is answered.
    private readonly ConcurrentDictionary<string, Stage> batches = new();
    private int feedItems;
    private int polledItems;
    private int answeredWrites;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task After_a_kill_every_answered_write_is_there_none_is_there_in_part_and_the_counts_are_right()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = site.Serve("/feed", ServeGrowingFeedAsync);
        await File.WriteAllTextAsync(
            folder.File("config.json"),
            $$"""{"BusyBird":{"Timelines":[{"Name":"home"},{"Name":"feed","Sources":[{"Type":"feed","Url":"{{feed}}","Every":"1s"}]}]} }"""
        );

        var kills = LongRun.IsOn ? 200 : 4;
        var inCompaction = 0;
        var inCheckpoint = 0;
        for (var round = 0; round <= kills; round++)
        {
            using var server = new ServerProcess("--data", folder.Path, "-p", "0");
            using var api = new ApiClient(await server.AddressAsync());
            await VerifyAsync(api);
            var clients = StartClients(api, round);
            await WaitForMomentToKillAsync(api, round, clients);

            server.Kill();
            await Task.WhenAll(clients);
            inCompaction += Directory.GetFiles(folder.Path, "*.new").Length;
            inCheckpoint += CheckpointIsDue() ? 1 : 0;
            Assert.Empty(LiteStore.Check(folder.Path).Problems);
        }

        var aimed = $"about {inCompaction} of them in a compaction and {inCheckpoint} in a checkpoint";
        LongRun.Say(
            $"{kills} kills were verified, {aimed}; {answeredWrites} answered writes, {polledItems} polled items"
        );
        Assert.True(
            !LongRun.IsOn || Math.Min(inCompaction, inCheckpoint) > 5,
            "Too few kills fell where they were aimed."
        );
    }

    private static Task UntilKilledAsync(Func<int, Task> work) => Task.Run(() => RepeatAsync(work));

    private static async Task RepeatAsync(Func<int, Task> work)
    {
        try
        {
            for (var n = 0; ; n++)
            {
                await work(n);
            }
        }
        catch (HttpRequestException)
        {
            // The server has been killed.
        }
    }

    private static async Task LongPollAsync(ApiClient api)
    {
        var counts = await CountsAsync(api, "home");
        var reply = await api.GetAsync($"timelines/home/updates/unacked_counts.json?total={counts["total"]}");
        Assert.Null(reply.Ok.Error);
    }

    private static async Task CompactAsync(ApiClient api)
    {
        var reply = await api.PostAsync("api/compact");
        Assert.Null(reply.Ok.Error);
    }

    private static async Task<Dictionary<string, int>> CountsAsync(ApiClient api, string timeline)
    {
        var reply = await api.GetAsync($"timelines/{timeline}/updates/unacked_counts.json");
        return reply.Ok.Json.GetProperty("unacked_counts").Deserialize<Dictionary<string, int>>()!;
    }

    private static async Task<List<JsonElement>> ReadAllAsync(ApiClient api, string timeline)
    {
        var page = await api.GetAsync($"timelines/{timeline}/statuses.json?count=1000000");
        return [.. page.Ok.Json.GetProperty("statuses").EnumerateArray()];
    }

    private static string Ids(string batch, int count) =>
        JsonSerializer.Serialize(new { ids = Enumerable.Range(0, count).Select(i => $"{batch}#{i}") });

    private static bool IsAcked(JsonElement status) => status.GetProperty("busybird").TryGetProperty("acked_at", out _);

    /// <summary>
    /// The stage that the stored statuses show. With none stored, only the last known stage can tell.
    /// </summary>
    private static Stage StageFound(string batch, IEnumerable<JsonElement> stored, Stage lastKnown)
    {
        var counts = (Stored: stored.Count(), Acked: stored.Count(IsAcked));
        return counts switch
        {
            (0, 0) => lastKnown is Stage.Absent or Stage.Posting ? Stage.Absent : Stage.Deleted,
            (BatchSize, 0) => Stage.Posted,
            (BatchSize, AckedPerBatch) => Stage.Acked,
            _ => throw new InvalidOperationException($"Batch {batch} is there in part: {counts}."),
        };
    }

    private Task ServeGrowingFeedAsync(HttpContext context)
    {
        var newest = Interlocked.Increment(ref feedItems);
        var numbers = Enumerable.Range(1, newest).Reverse().Take(FeedLength);
        return context.Response.WriteAsync(StandInSite.Rss(numbers.Select(number => $"{number}")));
    }

    private List<Task> StartClients(ApiClient api, int round)
    {
        Task StartWriter(int writer) => UntilKilledAsync(n => WriteAsync(api, $"{round}.{writer}.{n}"));

        var clients = Enumerable.Range(0, Writers).Select(StartWriter).ToList();
        clients.Add(UntilKilledAsync(_ => RefreshFeedAsync(api)));
        clients.Add(UntilKilledAsync(_ => LongPollAsync(api)));
        return clients;
    }

    private async Task WaitForMomentToKillAsync(ApiClient api, int round, List<Task> clients)
    {
        bool AnyClientFailed() => clients.Exists(client => client.IsFaulted);

        var goal = answeredWrites + random.Next(10, 150);
        await Waiting.UntilAsync(() => answeredWrites >= goal || AnyClientFailed());

        // One kill in four is aimed at a compaction, and one at a checkpoint.
        if (round % 4 == 1)
        {
            clients.Add(UntilKilledAsync(_ => CompactAsync(api)));
            await Task.Delay(random.Next(600));
        }
        else if (round % 4 == 2)
        {
            Assert.True(SpinWait.SpinUntil(() => CheckpointIsDue() || AnyClientFailed(), Waiting.Deadline));
            Thread.Sleep(random.Next(15));
        }
    }

    private bool CheckpointIsDue() => new FileInfo(folder.File(Database.LogName)).Length >= Database.CheckpointBytes;

    private async Task WriteAsync(ApiClient api, string batch)
    {
        async Task StepAsync(Stage pending, string route, string body, int count)
        {
            batches[batch] = pending;
            Assert.Equal(count, (await api.PostAsync($"timelines/home/{route}.json", body)).Count);
            batches[batch] = pending + 1;
            Interlocked.Increment(ref answeredWrites);
        }

        var statuses = Enumerable
            .Range(0, BatchSize)
            .Select(i => new
            {
                id = $"{batch}#{i}",
                text = batch + Padding,
                busybird = new { level = i % 3 },
            });
        await StepAsync(Stage.Posting, "statuses", JsonSerializer.Serialize(statuses), BatchSize);
        await StepAsync(Stage.Acking, "ack", Ids(batch, AckedPerBatch), AckedPerBatch);

        // Most are deleted again, which frees pages and keeps the store small enough to read whole each time.
        var isKept = batch.EndsWith(".1", StringComparison.Ordinal) && batch.Contains(".0.", StringComparison.Ordinal);
        if (!isKept)
        {
            await StepAsync(Stage.Deleting, "delete", Ids(batch, BatchSize), BatchSize);
        }
    }

    private async Task RefreshFeedAsync(ApiClient api)
    {
        var sources = await api.GetAsync("api/sources");
        var id = sources.Json[0].GetProperty("id");
        var served = feedItems;
        Assert.Null((await api.PostAsync($"api/sources/{id}/refresh")).Ok.Error);
        polledItems = served;
    }

    private async Task VerifyAsync(ApiClient api)
    {
        var statuses = await ReadAllAsync(api, "home");
        VerifyBatches(statuses);
        await VerifyCountsAsync(api, statuses);
        await VerifyFeedAsync(api);
    }

    private void VerifyBatches(List<JsonElement> statuses)
    {
        var stored = statuses.ToLookup(status => status.GetProperty("id").GetString()!.Split('#')[0]);
        Assert.Empty(stored.Select(batch => batch.Key).Except(batches.Keys));
        foreach (var (batch, stage) in batches)
        {
            Assert.All(stored[batch], status => Assert.Equal(batch + Padding, status.GetProperty("text").GetString()));
            var found = StageFound(batch, stored[batch], stage);

            // A request that was not answered may or may not have been carried out, so either neighbour will do.
            var wasUnanswered = stage is Stage.Posting or Stage.Acking or Stage.Deleting;
            var isAllowed = wasUnanswered ? Math.Abs(found - stage) == 1 : found == stage;
            Assert.True(isAllowed, $"Batch {batch} was {stage}, and is now {found}.");
            batches[batch] = found;
        }
    }

    private static async Task VerifyCountsAsync(ApiClient api, List<JsonElement> statuses)
    {
        var unacked = statuses.Where(status => !IsAcked(status)).ToList();
        var expected = unacked
            .CountBy(status => $"{status.GetProperty("busybird").GetProperty("level")}")
            .Append(new("total", unacked.Count));
        Assert.Equal(expected.ToDictionary(), await CountsAsync(api, "home"));
    }

    // Each item is there once and none is left out, however far the last poll got.
    private async Task VerifyFeedAsync(ApiClient api)
    {
        var statuses = await ReadAllAsync(api, "feed");
        var items = statuses
            .Select(status => int.Parse(status.GetProperty("text").GetString()!, null))
            .Order()
            .ToList();
        Assert.Equal(Enumerable.Range(1, Math.Max(polledItems, items.Count)), items);
    }

    // In order: the stage of a request lies between those before and after it.
    private enum Stage
    {
        Absent,
        Posting,
        Posted,
        Acking,
        Acked,
        Deleting,
        Deleted,
    }
}
