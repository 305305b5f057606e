using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Polling;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Polling;

public class ClockTests : FakeClockTest
{
    private static readonly TimeSpan Year = TimeSpan.FromDays(365);

    [Fact]
    public async Task Polling_goes_on_when_the_clock_is_set_back_under_a_running_server()
    {
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Serve("/feed", Rss("a")) });
        await Until(() => Health(source) is { LastSuccess: not null, Polling: false });
        await RestartAsync();
        Site.Serve("/feed", Rss("b", "a"));

        Time.AdjustTime(Time.GetUtcNow() - Year);

        await Until(() =>
        {
            Time.Advance(TimeSpan.FromMinutes(Health(source).Polling ? 0 : 1));
            return Entries().Count == 2;
        });
    }

    [Fact]
    public async Task A_wait_that_was_asked_for_under_a_wrong_clock_keeps_its_length()
    {
        var url = Site.Serve("/feed", context =>
        {
            context.Response.StatusCode = 503;
            context.Response.Headers.RetryAfter = "600";
            return Task.CompletedTask;
        });
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = url });
        await Until(() => Health(source).WaitUntil is not null);

        Time.AdjustTime(Time.GetUtcNow() - Year);
        await RestartAsync();

        Assert.Equal(Time.GetUtcNow().AddMinutes(10), Health(source).NextPoll);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_stored_time_beyond_any_delay_is_dropped(bool isWait)
    {
        var now = Time.GetUtcNow();
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Serve("/feed", Rss("a")) });
        await Until(() => Health(source) is { LastSuccess: not null, Polling: false });
        var health = new SourceHealth(now, now, now + Year) { WaitUntil = isWait ? now + Year : null };
        var tracked = Catalog.Require(source.Id);

        Assert.Null(ClockCorrection.Apply(tracked, now));
        Assert.Equal(now, ClockCorrection.Apply(tracked.WithHealth(health), now)?.Source.Health.NextPoll);
    }
}
