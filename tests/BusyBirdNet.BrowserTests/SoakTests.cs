using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.BrowserTests;

/// <summary>
/// Posts, acks, retention, polls, long polls, pages and searches, with dashboards opening and closing.
/// </summary>
public sealed class SoakTests(Chromium chromium) : BrowserTest(chromium)
{
    private const int Quarters = 4;
    private const int BatchSize = 100;

    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(5);
    private static readonly string[] Dashboards = ["timelines/home", "timelines/feed", "search?q=w7"];

    private readonly Stopwatch running = new();
    private readonly Random random = new(LongRun.Seed);
    private readonly List<Sample> samples = [];
    private readonly ConcurrentDictionary<string, int> done = new();

    protected override bool NeedsOwnProcess => true;

    [Fact]
    public async Task Memory_and_files_level_off_under_mixed_load()
    {
        Assert.SkipUnless(LongRun.IsOn, "It takes twenty minutes; set BUSYBIRD_LONG=1.");
        await using var site = await StandInSite.StartAsync();
        var newest = 20;
        var feed = site.Serve("/feed", context =>
        {
            newest++;
            var numbers = Enumerable.Range(newest - 20, 20).Reverse();
            return context.Response.WriteAsync(StandInSite.Rss(numbers.Select(number => $"item{number}")));
        });

        // Marks in the dashboard put retention off, so they are made in the quiet timeline.
        await StartAsync(
            $$"""
            "Timelines": [ { "Name": "home", "KeepAcked": 5000, "AckMode": "manual", "Rules": [ { "When": "tag:t1", "AddLevel": 1 } ] },
                           { "Name": "feed", "Sources": [ { "Type": "feed", "Url": "{{feed}}", "Every": "2s" } ] } ]
            """
        );

        running.Start();
        await Task.WhenAll(
            RepeatAsync("batches", 250, PostBatchAsync),
            RepeatAsync("acks", 5_000, _ => AckAllAsync()),
            RepeatAsync("pages", 100, ReadPageAsync),
            RepeatAsync("searches", 1_000, SearchAsync),
            RepeatAsync("rounds of long polls", 1_000, _ => LongPollManyAsync()),
            RepeatAsync("dashboards", 2_000, OpenDashboardAsync),
            RepeatAsync("samples", 5_000, _ => TakeSampleAsync())
        );

        // The store remembers removed ids and recent changes up to a limit, which the first quarter reaches.
        var peaks = Enumerable.Range(0, Quarters).Select(PeakOf).ToList();
        LongRun.Say($"{string.Join(", ", done.Select(work => $"{work.Value} {work.Key}"))}");
        foreach (var peak in peaks)
        {
            LongRun.Say($"Peak of a quarter: {peak.Memory:F0} MB resident, {peak.Files:F1} MB of files");
        }

        Assert.True(
            done["batches"] * BatchSize > 200_000 && done["dashboards"] > 100,
            "The load was too light to show growth."
        );
        Assert.InRange(peaks[3].Memory, 1, peaks[1].Memory * 1.1);
        Assert.InRange(peaks[3].Files, 1, peaks[1].Files * 1.1);
    }

    private object NewStatus(int batch, int i)
    {
        var words = Enumerable.Range(0, random.Next(10, 100)).Select(_ => $"w{random.Next(5_000)}");
        return new
        {
            id = $"{batch}.{i}",
            text = $"{string.Join(' ', words)} #t{i % 7} https://site.example/{batch}/{i}",
            user = new { screen_name = $"author{random.Next(100_000)}" },
            busybird = new { level = (i % 3) - 1 },
        };
    }

    private async Task RepeatAsync(string name, int everyMilliseconds, Func<int, Task> work)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(everyMilliseconds));
        var round = 0;
        while (await timer.WaitForNextTickAsync() && running.Elapsed < Quarters * Quarter)
        {
            await work(round);
            round++;
            done[name] = round;
        }
    }

    private async Task PostBatchAsync(int round)
    {
        var statuses = Enumerable.Range(0, BatchSize).Select(i => NewStatus(round, i));
        Assert.Equal(BatchSize, await Api.AddAsync(JsonSerializer.Serialize(statuses)));
    }

    private async Task AckAllAsync()
    {
        var reply = await Api.PostAsync("timelines/home/ack.json");
        Assert.Null(reply.Error);
    }

    private async Task ReadPageAsync(int round)
    {
        var format = round % 2 == 0 ? "json" : "html";
        var batch = done.GetValueOrDefault("batches") - (round % 40);
        var page = await Api.GetAsync($"timelines/home/statuses.{format}?max_id={batch}.0");
        page.EnsureSuccess();
    }

    private async Task SearchAsync(int round)
    {
        var found = await Api.GetAsync($"timelines/home/statuses.json?q=w{round}");
        found.EnsureSuccess();
    }

    private Task LongPollManyAsync() => Task.WhenAll(Enumerable.Range(0, 20).Select(AbandonPollAsync));

    private Task TakeSampleAsync()
    {
        samples.Add(new Sample((int)(running.Elapsed / Quarter), ServerMegabytes, FileMegabytes()));
        return Task.CompletedTask;
    }

    private Sample PeakOf(int quarter)
    {
        var taken = samples.FindAll(sample => sample.Quarter == quarter);
        return new Sample(quarter, taken.Max(sample => sample.Memory), taken.Max(sample => sample.Files));
    }

    // Half are answered, and the clients of the rest go away.
    private async Task AbandonPollAsync(int number)
    {
        using var timeout = new CancellationTokenSource(number % 2 == 0 ? 300 : Timeout.Infinite);
        var error = await Record.ExceptionAsync(async () =>
        {
            var reply = await Api.GetAsync(
                "timelines/home/updates/unacked_counts.json?99=0&timeout=0.6",
                timeout.Token
            );
            reply.EnsureSuccess();
        });
        Assert.True(error is null or OperationCanceledException, $"{error}");
    }

    private async Task OpenDashboardAsync(int number)
    {
        var page = await NewTabAsync(phone: number % 5 == 0);
        var path = Dashboards[number % Dashboards.Length];
        await page.ReadAsync(path);
        if (path == "timelines/feed")
        {
            await page.KeysAsync("j", "m", "j", "m");
        }

        await page.LookAsync();

        // Leaving a page tells the server so; a closed browser does not.
        if (number % 2 == 0)
        {
            await page.GotoAsync("sources");
        }

        await page.Context.CloseAsync();
    }

    // The scheduled backup is left out: it is made once, and only so many are kept.
    private double FileMegabytes()
    {
        var files = new DirectoryInfo(Folder.Path).GetFiles("*", SearchOption.AllDirectories);
        var counted = files.Where(file => file.Directory!.Name != "backups");
        return counted.Sum(file => file.Exists ? file.Length : 0) / 1e6;
    }

    /// <summary>The server's memory and its files, in megabytes.</summary>
    private sealed record Sample(int Quarter, double Memory, double Files);
}
