using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Polling;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Polling;

public class MannersTests : FakeClockTest
{
    [Theory]
    [InlineData(15, 0, 15)]
    [InlineData(15, 1, 15)]
    [InlineData(15, 2, 30)]
    [InlineData(15, 1_000_000, 60)]
    [InlineData(1440, 1, 15)]
    [InlineData(1440, 50, 1440)]
    public void Failures_double_the_rest_up_to_a_cap_and_jitter_adds_a_little(int every, int failures, int minutes)
    {
        var settings = new SourceSettings { Every = TimeSpan.FromMinutes(every) };
        var health = new SourceHealth(Failures: failures);
        double Rest(double chance) =>
            PollTiming.DelayBeforeNextPoll(settings, health, TimeSpan.Zero, chance).TotalMinutes;

        Assert.Equal((minutes, minutes + Math.Min(2, minutes / 10.0)), (Rest(0), Rest(1)));
    }

    [Theory]
    [InlineData(200, "Cache-Control: public, max-age=3000|Age: 600", 40)]
    [InlineData(200, "Cache-Control: max-age=31536000", 60)]
    [InlineData(200, "Cache-Control: no-cache, max-age=3000", 15)]
    [InlineData(200, "X-RateLimit-Remaining: 0|X-RateLimit-Reset: 3000", 50)]
    [InlineData(200, "X-RateLimit-Remaining: 7|X-RateLimit-Reset: 3000", 15)]
    [InlineData(503, "Date: Tue, 03 Mar 2020 10:00:00 GMT|Retry-After: Tue, 03 Mar 2020 13:00:00 GMT", 180)]
    [InlineData(429, "Retry-After: 99999999", 1440)]
    [InlineData(429, "Retry-After: soon", 15)]
    [InlineData(401, "WWW-Authenticate: Basic", 360)]
    public async Task The_next_poll_heeds_the_server_even_after_a_restart(int status, string headers, int minutes)
    {
        var url = Site.Serve("/feed", context =>
        {
            context.Response.StatusCode = status;
            foreach (var header in headers.Split('|'))
            {
                var nameAndValue = header.Split(": ");
                context.Response.Headers[nameAndValue[0]] = nameAndValue[1];
            }

            return context.Response.WriteAsync(Rss("a"));
        });
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = url });
        await Until(() => Health(source).LastAttempt is not null);
        await RestartAsync();

        Assert.InRange((Health(source).NextPoll!.Value - Time.GetUtcNow()).TotalMinutes, minutes, minutes + 2);
        Assert.Single(Site.Requests);
    }

    [Fact]
    public async Task A_permanent_redirect_is_remembered_until_its_target_fails()
    {
        var moved = Site.Redirect("/moved", Site.Serve("/today", Rss("a")));
        var old = Site.Serve("/old", context =>
        {
            context.Response.Redirect(moved, permanent: true);
            return Task.CompletedTask;
        });
        var source = await AddPausedAsync(old);
        await RefreshAsync(source);
        await RestartAsync();
        Assert.Equal(0, await RefreshAsync(source));

        Site.Fail("/moved", 404);
        await FailureOf(source);
        Site.Serve("/old", Rss("b", "a"));

        Assert.Equal(1, await RefreshAsync(source));
        Assert.Equal(
            ["/old", "/moved", "/today", "/moved", "/today", "/moved", "/old"],
            Site.Requests.Select(request => request.Path)
        );
    }

    [Fact]
    public async Task A_moved_api_is_asked_at_its_new_place_for_every_page()
    {
        var network = new Contract.MastodonStandIn { Count = 1 };
        var settings = network.Open(Site) with { Url = Site.Url("/old/") };
        Site.Serve("/old/api/v1/timelines/home", context =>
        {
            context.Response.Redirect($"/api/v1/timelines/home{context.Request.QueryString}", permanent: true);
            return Task.CompletedTask;
        });
        var source = await AddAsync(settings);
        await RefreshAsync(source);
        network.Count += 100;

        Assert.Equal(100, await RefreshAsync(source));
        Assert.Single(Site.Requests, request => request.Path.StartsWith("/old", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_day_of_failure_is_said_once_in_the_timeline()
    {
        var source = await AddPausedAsync(Site.Fail("/feed", 500));
        var notices = new List<int>();
        for (var poll = 0; poll < 6; poll++)
        {
            await FailureOf(source);
            notices.Add(Entries().Count);
            Time.Advance(TimeSpan.FromHours(9));
        }

        Assert.Equal([0, 0, 0, 1, 1, 1], notices);
        Assert.Matches("^This source has been failing for a day. .* answered 500", Texts()[0]);
    }

    [Theory]
    [InlineData("<pubDate>Tue, 03 Mar 2020 10:00:00 GMT</pubDate>")]
    [InlineData("")]
    public async Task A_feed_that_changes_its_ids_brings_only_what_is_new(string date)
    {
        string Serve(string site, string titles)
        {
            var items = titles.Select(title =>
                $"<link>https://{site}.example/{title}</link><title>{title}</title>{date}"
            );
            return Site.Serve("/feed", Feeds.Fixture.Rss([.. items]));
        }

        var source = await AddPausedAsync(Serve("old", "cba"));
        await RefreshAsync(source);

        Serve("new", "dcba");
        await RefreshAsync(source);
        Serve("newer", "edcba");
        await RefreshAsync(source);

        Assert.Equal(["a", "b", "c", "d", "e"], Titles().Order());
    }

    [Fact]
    public async Task A_daily_item_with_the_same_title_is_new_each_day()
    {
        string Serve(int day)
        {
            var item = $"<guid>{day}</guid><title>Weather</title><pubDate>2020-03-0{day}T06:00:00Z</pubDate>";
            return Site.Serve("/feed", Feeds.Fixture.Rss(item));
        }

        var source = await AddPausedAsync(Serve(1));
        await RefreshAsync(source);
        Serve(2);

        Assert.Equal(1, await RefreshAsync(source));
    }

    [Fact]
    public async Task An_address_that_only_looks_like_a_profile_is_read_as_the_page_it_is_and_tried_once()
    {
        var feed = Site.Serve("/feed", Rss("a"));
        var page = Site.Serve("/@wren", $"<link rel=alternate type=application/rss+xml href={feed}>");
        var source = await AddPausedAsync(page);
        await RefreshAsync(source);
        await RestartAsync();
        await RefreshAsync(source);

        Assert.Equal(
            ["/api/v1/accounts/lookup", "/@wren", "/feed", "/feed"],
            Site.Requests.Select(request => request.Path)
        );
        Assert.Equal("feed", Catalog.Find(source.Id)!.Type);
    }
}
