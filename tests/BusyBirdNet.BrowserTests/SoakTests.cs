using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.BrowserTests;

/// <summary>Posts, acks, retention, polls, long polls, pages and searches, with dashboards opening and closing.</summary>
public sealed class SoakTests(Chromium chromium) : BrowserTest(chromium)
{
    private const int Quarters = 4;
    private const int BatchSize = 100;

    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(5);

    private readonly Stopwatch running = new();
    private readonly ConcurrentDictionary<string, int> done = new();

    protected override bool NeedsOwnProcess => true;

    [Fact]
    public async Task Memory_and_files_level_off_under_mixed_load()
    {
        Assert.SkipUnless(LongRun.IsOn, "It takes twenty minutes; set BUSYBIRD_LONG=1.");
        await using var site = await StandInSite.StartAsync();
        var newest = 20;
        var feed = site.Serve("/feed", context =>
            context.Response.WriteAsync(
                StandInSite.Rss(Enumerable.Range(++newest - 20, 20).Reverse().Select(number => $"item{number}"))
            )
        );

        // Marks in the dashboard put retention off, so they are made in the quiet timeline.
        await StartAsync(
            $$"""
            "Timelines": [ { "Name": "home", "KeepAcked": 5000, "AckMode": "manual", "Rules": [ { "When": "tag:t1", "AddLevel": 1 } ] },
                           { "Name": "feed", "Sources": [ { "Type": "feed", "Url": "{{feed}}", "Every": "2s" } ] } ]
            """
        );
        var (random, samples) = (new Random(LongRun.Seed), new List<(int Quarter, double Memory, double Files)>());
        running.Start();
        await Task.WhenAll(
            RepeatAsync("batches", 250, async n => Assert.Equal(BatchSize, await Api.AddAsync(Batch(n, random)))),
            RepeatAsync("acks", 5_000, async _ => Assert.Null((await Api.PostAsync("timelines/home/ack.json")).Error)),
            RepeatAsync("pages", 100, async n =>
                _ = (
                    await Api.GetAsync(
                        $"timelines/home/statuses.{(n % 2 == 0 ? "json" : "html")}?max_id={done.GetValueOrDefault("batches") - (n % 40)}.0"
                    )
                ).Ok
            ),
            RepeatAsync("searches", 1_000, async n =>
                _ = (await Api.GetAsync($"timelines/home/statuses.json?q=w{n}")).Ok
            ),
            RepeatAsync("rounds of long polls", 1_000, _ =>
                Task.WhenAll(Enumerable.Range(0, 20).Select(AbandonPollAsync))
            ),
            RepeatAsync("dashboards", 2_000, VisitAsync),
            RepeatAsync("samples", 5_000, _ =>
            {
                samples.Add(((int)(running.Elapsed / Quarter), ServerMegabytes, FileMegabytes()));
                return Task.CompletedTask;
            })
        );

        // The store remembers removed ids and recent changes up to a limit, which the first quarter reaches.
        var peaks = Enumerable
            .Range(0, Quarters)
            .Select(quarter => samples.FindAll(sample => sample.Quarter == quarter))
            .Select(some => (Memory: some.Max(sample => sample.Memory), Files: some.Max(sample => sample.Files)))
            .ToList();
        LongRun.Say($"{string.Join(", ", done.Select(work => $"{work.Value} {work.Key}"))}");
        peaks.ForEach(peak =>
            LongRun.Say($"Peak of a quarter: {peak.Memory:F0} MB resident, {peak.Files:F1} MB of files")
        );
        Assert.True(
            done["batches"] * BatchSize > 200_000 && done["dashboards"] > 100,
            "The load was too light to show growth."
        );
        Assert.InRange(peaks[3].Memory, 1, peaks[1].Memory * 1.1);
        Assert.InRange(peaks[3].Files, 1, peaks[1].Files * 1.1);
    }

    private static string Batch(int number, Random random) =>
        JsonSerializer.Serialize(
            Enumerable
                .Range(0, BatchSize)
                .Select(i => new
                {
                    id = $"{number}.{i}",
                    text = $"{string.Join(' ', Enumerable.Range(0, random.Next(10, 100)).Select(_ => $"w{random.Next(5_000)}"))} #t{i % 7} https://site.example/{number}/{i}",
                    user = new { screen_name = $"author{random.Next(100_000)}" },
                    busybird = new { level = (i % 3) - 1 },
                })
        );

    private async Task RepeatAsync(string name, int everyMilliseconds, Func<int, Task> work)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(everyMilliseconds));
        for (var n = 0; await timer.WaitForNextTickAsync() && running.Elapsed < Quarters * Quarter; done[name] = ++n)
        {
            await work(n);
        }
    }

    // Half are answered, and the clients of the rest go away.
    private async Task AbandonPollAsync(int number)
    {
        using var patience = new CancellationTokenSource(number % 2 == 0 ? 300 : Timeout.Infinite);
        var fault = await Record.ExceptionAsync(async () =>
            _ = (await Api.GetAsync("timelines/home/updates/unacked_counts.json?99=0&timeout=0.6", patience.Token)).Ok
        );
        Assert.True(fault is null or OperationCanceledException, $"{fault}");
    }

    private async Task VisitAsync(int number)
    {
        var page = await NewTabAsync(phone: number % 5 == 0);
        await page.ReadAsync(((string[])["timelines/home", "timelines/feed", "search?q=w7"])[number % 3]);
        await page.KeysAsync(number % 3 == 1 ? ["j", "m", "j", "m"] : []);
        await page.LookAsync();

        // Leaving a page tells the server so; a closed browser does not.
        await (number % 2 == 0 ? page.GotoAsync("sources") : Task.CompletedTask);
        await page.Context.CloseAsync();
    }

    // The scheduled backup is left out: it is made once, and only so many are kept.
    private double FileMegabytes() =>
        new DirectoryInfo(Folder.Path)
            .GetFiles("*", SearchOption.AllDirectories)
            .Where(file => file.Directory!.Name != "backups")
            .Sum(file => file.Exists ? file.Length : 0) / 1e6;
}
