using System.Collections.Concurrent;
using System.Text.Json;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Faults;

/// <summary>The real command, killed while it takes posts, acks and deletions, polls a feed, answers long polls, makes checkpoints and compacts.</summary>
public sealed class KillTests : IDisposable
{
    private const int BatchSize = 10;
    private const int FeedLength = 400;

    private static readonly string Padding = new('x', 3_000);

    private readonly ScratchFolder folder = new();
    private readonly Random random = new(LongRun.Seed);

    // A batch is listed before it is asked for, and moves on when that is answered.
    private readonly ConcurrentDictionary<string, Stage> batches = new();
    private int feedItems;
    private int polledItems;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task After_a_kill_every_answered_write_is_there_none_is_there_in_part_and_the_counts_are_right()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = site.Serve("/feed", context =>
        {
            var newest = Interlocked.Increment(ref feedItems);
            return context.Response.WriteAsync(
                StandInSite.Rss(Enumerable.Range(1, newest).Reverse().Take(FeedLength).Select(number => $"{number}"))
            );
        });
        await File.WriteAllTextAsync(
            folder.File("config.json"),
            $$"""{"BusyBird":{"Timelines":[{"Name":"home"},{"Name":"feed","Sources":[{"Type":"feed","Url":"{{feed}}","Every":"1s"}]}]} }"""
        );

        var (kills, inCompaction, inCheckpoint, answered) = (LongRun.IsOn ? 200 : 4, 0, 0, 0);
        for (var round = 0; round <= kills; round++)
        {
            using var server = new ServerProcess("--data", folder.Path, "-p", "0");
            using var api = new ApiClient(await server.AddressAsync());
            await VerifyAsync(api);
            List<Task> clients =
            [
                .. Enumerable
                    .Range(0, 5)
                    .Select(client =>
                        UntilKilledAsync(n =>
                            WriteAsync(api, $"{round}.{client}.{n}", () => Interlocked.Increment(ref answered))
                        )
                    ),
            ];
            clients.Add(UntilKilledAsync(_ => PollAsync(api)));
            clients.Add(UntilKilledAsync(_ => WatchAsync(api)));

            // One kill in four is aimed at a compaction, and one at a checkpoint.
            var goal = answered + random.Next(10, 150);
            await Waiting.UntilAsync(() => answered >= goal || clients.Exists(client => client.IsFaulted));
            if (round % 4 == 1)
            {
                clients.Add(UntilKilledAsync(async _ => Assert.Null((await api.PostAsync("api/compact")).Ok.Error)));
                await Task.Delay(random.Next(600));
            }
            else if (round % 4 == 2)
            {
                Assert.True(
                    SpinWait.SpinUntil(
                        () => CheckpointIsDue() || clients.Exists(client => client.IsFaulted),
                        Waiting.Deadline
                    )
                );
                Thread.Sleep(random.Next(15));
            }

            server.Kill();
            await Task.WhenAll(clients);
            (inCompaction, inCheckpoint) = (
                inCompaction + Directory.GetFiles(folder.Path, "*.new").Length,
                inCheckpoint + (CheckpointIsDue() ? 1 : 0)
            );
            Assert.Empty(LiteStore.Check(folder.Path).Problems);
        }

        LongRun.Say(
            $"{kills} kills were verified, about {inCompaction} of them in a compaction and {inCheckpoint} in a checkpoint; {answered} answered writes, {polledItems} polled items"
        );
        Assert.True(
            !LongRun.IsOn || Math.Min(inCompaction, inCheckpoint) > 5,
            "Too few kills fell where they were aimed."
        );
    }

    private static Task UntilKilledAsync(Func<int, Task> work) =>
        Task.Run(async () =>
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
                // The kill.
            }
        });

    private static async Task WatchAsync(ApiClient api) =>
        Assert.Null(
            (
                await api.GetAsync(
                    $"timelines/home/updates/unacked_counts.json?total={(await CountsAsync(api, "home"))["total"]}"
                )
            )
                .Ok
                .Error
        );

    private static async Task<Dictionary<string, int>> CountsAsync(ApiClient api, string timeline) =>
        (await api.GetAsync($"timelines/{timeline}/updates/unacked_counts.json"))
            .Ok.Json.GetProperty("unacked_counts")
            .Deserialize<Dictionary<string, int>>()!;

    private static async Task<List<JsonElement>> AllAsync(ApiClient api, string timeline) =>
        [
            .. (await api.GetAsync($"timelines/{timeline}/statuses.json?count=1000000"))
                .Ok.Json.GetProperty("statuses")
                .EnumerateArray(),
        ];

    private static string Ids(string batch, int count) =>
        JsonSerializer.Serialize(new { ids = Enumerable.Range(0, count).Select(i => $"{batch}#{i}") });

    private static bool IsAcked(JsonElement status) => status.GetProperty("busybird").TryGetProperty("acked_at", out _);

    private bool CheckpointIsDue() => new FileInfo(folder.File(Database.LogName)).Length >= Database.CheckpointBytes;

    private async Task WriteAsync(ApiClient api, string batch, Action answered)
    {
        async Task StepAsync(Stage asked, string route, string body, int count)
        {
            batches[batch] = asked;
            Assert.Equal(count, (await api.PostAsync($"timelines/home/{route}.json", body)).Count);
            batches[batch] = asked + 1;
            answered();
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
        await StepAsync(Stage.Acking, "ack", Ids(batch, 3), 3);

        // Most are deleted again, which frees pages and keeps the store small enough to read whole each time.
        await (
            batch.EndsWith(".1", StringComparison.Ordinal) && batch.Contains(".0.", StringComparison.Ordinal)
                ? Task.CompletedTask
                : StepAsync(Stage.Deleting, "delete", Ids(batch, BatchSize), BatchSize)
        );
    }

    private async Task PollAsync(ApiClient api)
    {
        var (id, served) = ((await api.GetAsync("api/sources")).Json[0].GetProperty("id"), feedItems);
        Assert.Null((await api.PostAsync($"api/sources/{id}/refresh")).Ok.Error);
        polledItems = served;
    }

    private async Task VerifyAsync(ApiClient api)
    {
        var statuses = await AllAsync(api, "home");
        var stored = statuses.ToLookup(status => status.GetProperty("id").GetString()!.Split('#')[0]);
        Assert.Empty(stored.Select(batch => batch.Key).Except(batches.Keys));
        foreach (var (batch, stage) in batches)
        {
            Assert.All(stored[batch], status => Assert.Equal(batch + Padding, status.GetProperty("text").GetString()));
            var found = (stored[batch].Count(), stored[batch].Count(IsAcked)) switch
            {
                (0, 0) => stage == Stage.Posting ? Stage.Absent : Stage.Deleted,
                (BatchSize, 0) => Stage.Posted,
                (BatchSize, 3) => Stage.Acked,
                var part => throw new InvalidOperationException($"Batch {batch} is there in part: {part}."),
            };
            found = stage == Stage.Absent && found == Stage.Deleted ? Stage.Absent : found;
            Assert.True(
                stage is Stage.Posting or Stage.Acking or Stage.Deleting
                    ? Math.Abs(found - stage) == 1
                    : found == stage,
                $"Batch {batch} was {stage}, and is now {found}."
            );
            batches[batch] = found;
        }

        var unacked = statuses.Where(status => !IsAcked(status)).ToList();
        var expected = unacked
            .CountBy(status => $"{status.GetProperty("busybird").GetProperty("level")}")
            .Append(new("total", unacked.Count));
        Assert.Equal(expected.ToDictionary(), await CountsAsync(api, "home"));

        // Each item once and none left out, however far the last poll got.
        var items = (await AllAsync(api, "feed"))
            .Select(status => int.Parse(status.GetProperty("text").GetString()!, null))
            .Order()
            .ToList();
        Assert.Equal(Enumerable.Range(1, Math.Max(polledItems, items.Count)), items);
    }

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
