using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Polling;

public class ScheduleTests : PollingTest
{
    [Fact]
    public async Task A_source_is_polled_when_added_and_then_at_its_interval()
    {
        var settings = new SourceSettings
        {
            Url = Site.Serve("/feed", Rss("a")),
            Every = TimeSpan.FromSeconds(1),
            Level = 2,
        };
        await Catalog.AddAsync(Home, settings);
        await Until(() => Entries().Count == 1);
        Site.Serve("/feed", Rss("b", "a"));
        await Until(() => Entries().Count == 2);

        Assert.Equal(["b", "a"], Titles());
        Assert.All(Entries(), entry => Assert.Equal(2, entry.Level));
    }

    [Fact]
    public async Task A_paused_source_waits_until_it_is_resumed()
    {
        var source = await AddPausedAsync(Site.Serve("/paused", Rss("a")));
        await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Serve("/other", Rss("b")) });
        await Until(() => Entries().Count > 0);
        Assert.Null(Health(source).NextPoll);
        Assert.DoesNotContain(Site.Requests, request => request.Path == "/paused");

        await ChangeAsync(source, new { paused = false });
        await Until(() => Titles().Contains("a"));
    }

    [Fact]
    public async Task After_a_restart_only_what_is_due_is_polled()
    {
        var slow = await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Serve("/slow", Rss("a")) });
        await Catalog.AddAsync(
            Home,
            new SourceSettings { Url = Site.Serve("/fast", Rss("b")), Every = TimeSpan.FromSeconds(1) }
        );
        await Until(() => Catalog.All.All(source => source.Health.LastSuccess is not null));
        var health = Health(slow);

        await RestartAsync();
        Site.Serve("/fast", Rss("c", "b"));
        await Until(() => Entries().Count == 3);

        Assert.Equal(health, Health(slow));
        Assert.Equal("Stand-in", Catalog.Find(slow.Id)!.Title);
        Assert.Single(Site.Requests, request => request.Path == "/slow");
    }

    [Fact]
    public async Task Refreshes_and_scheduled_polls_never_overlap()
    {
        var inside = 0;
        var overlaps = 0;
        var url = Site.Serve("/feed", async context =>
        {
            Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
            await Task.Delay(50);
            Interlocked.Decrement(ref inside);
            await context.Response.WriteAsync(Rss("a"));
        });
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = url });
        await Until(() => Site.Requests.Count > 0);

        await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => RefreshAsync(source)));

        Assert.Equal((0, 6), (overlaps, Site.Requests.Count));
        Assert.Equal(["a"], Titles());
    }

    [Fact]
    public async Task Hanging_sources_hold_up_neither_the_others_nor_a_stop()
    {
        Limits = new OutboundSettings { MaxRequestsPerHost = 50 };
        await RestartAsync();
        for (var i = 0; i < 40; i++)
        {
            await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Hang($"/hang{i}") });
        }

        await Until(() => Site.Requests.Count == 40);
        await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Serve("/feed", Rss("a")) });
        await Until(() => Entries().Count == 1);
        Assert.All(Catalog.All.Take(40), source => Assert.True(source.Health.Polling));
        var refresh = RefreshAsync(Catalog.All[0]);

        await RestartAsync();

        Assert.Equal(Refusal.Unavailable, (await Assert.ThrowsAsync<RefusedException>(() => refresh)).Reason);
        Assert.All(Catalog.All, source => Assert.Null(source.Health.Error));
        Assert.Empty(Warnings);
    }

    [Fact]
    public async Task A_new_address_ends_the_poll_of_the_old_one_and_is_polled_at_once()
    {
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Hang("/old") });
        await Until(() => Site.Requests.Count == 1);

        await ChangeAsync(source, new { url = Site.Serve("/new", Rss("a")) });
        await Until(() => Health(source).LastSuccess is not null);

        Assert.Equal(["a"], Titles());
    }

    [Fact]
    public async Task A_broken_source_counts_its_failures_and_recovers()
    {
        var source = await Catalog.AddAsync(
            Home,
            new SourceSettings { Url = Site.Fail("/feed", 503), Every = TimeSpan.FromSeconds(1) }
        );
        await Until(() => Health(source).Failures >= 2);
        Assert.Contains("503", Health(source).Error);
        Assert.Single(Warnings);

        Site.Serve("/feed", Rss("a"));
        await Until(() => Health(source).LastSuccess is not null);

        Assert.Equal((null, 0), (Health(source).Error, Health(source).Failures));
    }
}
