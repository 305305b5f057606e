using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Sources.Http;

/// <summary>A page has just been served and the clock stands still, so whatever gives way waits for ever.</summary>
public class RightOfWayTests : PollingTest
{
    // This only ends a test that has already failed.
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(20);

    private readonly WatchedClock stillClock = new();

    [Fact]
    public async Task A_poll_gives_way_to_pages_and_an_account_does_not()
    {
        var fetcher = CreateFetcherBusyWithPages(new OutboundSettings());
        var context = await CreateAccountContextAsync(fetcher);
        var poll = await StartPollThatGivesWayAsync(fetcher);

        await context.WriteAsync(HttpMethod.Post, context.CreateRequest("statuses")).WaitAsync(Deadline);
        await context.ReadAsync(context.CreateRequest("statuses")).WaitAsync(Deadline);
        Assert.False(poll.IsCompleted);

        stillClock.Advance(TimeSpan.FromSeconds(1));
        await poll.WaitAsync(Deadline);
    }

    [Theory]
    [InlineData(1, 64)]
    [InlineData(4, 1)]
    public async Task A_send_does_not_wait_for_the_slot_of_a_poll_that_is_giving_way(int perHost, int overall)
    {
        var limits = new OutboundSettings { MaxRequestsPerHost = perHost, MaxRequests = overall };
        var fetcher = CreateFetcherBusyWithPages(limits);
        var context = await CreateAccountContextAsync(fetcher);
        var poll = await StartPollThatGivesWayAsync(fetcher);

        await context.WriteAsync(HttpMethod.Post, context.CreateRequest("statuses")).WaitAsync(Deadline);
        await poll.WaitAsync(Deadline);

        // After the send, polls give way again.
        var nextPoll = await StartPollThatGivesWayAsync(fetcher);
        stillClock.Advance(TimeSpan.FromSeconds(1));
        await nextPoll.WaitAsync(Deadline);
    }

    private Fetcher CreateFetcherBusyWithPages(OutboundSettings limits)
    {
        var rightOfWay = new RightOfWay(stillClock);
        rightOfWay.NotePage();
        var client = Services.GetRequiredService<GuardedHttpClient>();
        return new Fetcher(limits, new(), client, new RequestSlots(limits, rightOfWay), TimeProvider.System);
    }

    private async Task<SendContext> CreateAccountContextAsync(Fetcher fetcher)
    {
        Site.Serve("/statuses", "{}", "application/json");
        var settings = new SourceSettings
        {
            Type = "mastodon",
            Url = Site.Url("/"),
            Token = "token",
            Paused = true,
        };
        await Catalog.AddAsync(Home, settings);
        var accounts = Services.GetRequiredService<Accounts>().Within(new Permit([], IsLimited: false));
        var factory = new SendContextFactory(Catalog, fetcher, TimeProvider.System);
        return factory.Create(Assert.Single(accounts), CancellationToken.None);
    }

    /// <summary>Returns the poll's fetch, once it has its response and is waiting for its turn.</summary>
    private async Task<Task> StartPollThatGivesWayAsync(Fetcher fetcher)
    {
        var settings = new SourceSettings { Url = Site.Serve("/feed", StandInSite.Rss("one")) };
        var session = new PollHttpSession(fetcher, settings, [], TimeProvider.System);
        var startedWaiting = stillClock.WatchForTimer();
        var fetch = session.GetAsync(settings.HomeTarget, "*/*", validators: null, CancellationToken.None);

        await Task.WhenAny(fetch, startedWaiting).WaitAsync(Deadline);
        Assert.False(fetch.IsCompleted);
        return fetch;
    }

    private sealed class WatchedClock : FakeTimeProvider
    {
        private TaskCompletionSource? timerCreated;

        public Task WatchForTimer()
        {
            timerCreated = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            return timerCreated.Task;
        }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = base.CreateTimer(callback, state, dueTime, period);
            timerCreated?.TrySetResult();
            return timer;
        }
    }
}
