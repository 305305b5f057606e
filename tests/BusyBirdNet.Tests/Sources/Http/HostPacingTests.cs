using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Http;

public class HostPacingTests : FakeClockTest
{
    [Fact]
    public async Task After_a_burst_is_refused_every_feed_is_read_with_few_refusals()
    {
        var answered = new List<DateTimeOffset>();
        var refusals = 0;
        Task AnswerFiveASecond(HttpContext context)
        {
            lock (answered)
            {
                var now = Time.GetUtcNow();
                if (answered.Count(time => now - time < TimeSpan.FromSeconds(1)) < 5)
                {
                    answered.Add(now);
                    return context.Response.WriteAsync(Rss(context.Request.Path));
                }

                refusals++;
                return RefuseAsync(context, seconds: 60);
            }
        }

        for (var i = 0; i < 20; i++)
        {
            await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Serve($"/{i}", AnswerFiveASecond) });
        }

        // While the clock stands still, only the requests that were already on their way can be refused.
        await Until(() => Catalog.All.Any(source => source.IsFailing));
        await Until(() => Catalog.All.All(source => source.Health.Polling || source.Health.LastAttempt is not null));
        await Until(() => Entries().Count == 5);
        Assert.InRange(refusals, 1, Limits.MaxRequestsPerHost);
        var retry = Catalog.All.First(source => source.IsFailing).Health.NextPoll!.Value;
        Assert.InRange((retry - Time.GetUtcNow()).TotalSeconds, 60, 66);

        await Until(() =>
        {
            Time.Advance(TimeSpan.FromMilliseconds(500));
            return Entries().Count == 20;
        });
    }

    [Fact]
    public async Task One_feeds_long_wait_holds_its_neighbour_for_a_second_and_another_host_not_at_all()
    {
        await using var other = await StartAsync();
        await FailureOf(await AddPausedAsync(Site.Serve("/limited", context => RefuseAsync(context, seconds: 3600))));
        var neighbour = RefreshAsync(await AddPausedAsync(Site.Serve("/open", Rss("a"))));

        Assert.Equal(1, await RefreshAsync(await AddPausedAsync(other.Serve("/open", Rss("b")))));
        Assert.False(neighbour.IsCompleted);

        Time.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(1, await neighbour);
    }

    private static Task RefuseAsync(HttpContext context, int seconds)
    {
        context.Response.StatusCode = 429;
        context.Response.Headers.RetryAfter = $"{seconds}";
        return Task.CompletedTask;
    }
}
