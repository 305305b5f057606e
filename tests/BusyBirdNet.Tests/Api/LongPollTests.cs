using System.Net;
using BusyBirdNet.Tests.Support;
using BusyBirdNet.Web;

namespace BusyBirdNet.Tests.Api;

public sealed class LongPollTests : ServerTest
{
    private const string One = "timelines/home/updates/unacked_counts.json";
    private const string Many = "updates/unacked_counts.json";

    [Fact]
    public async Task A_poll_without_keys_or_past_its_timeout_gives_the_counts()
    {
        await Api.AddManyAsync(3, i => i - 1);
        const string Counts = """{"total":3,"1":1,"0":1,"-1":1}""";
        Assert.Equal(Counts, CountsOf(await Api.GetAsync($"{One}?_=123")));
        Assert.Equal(Counts, CountsOf(await Api.GetAsync($"{One}?total=3&-1=1&5=0&timeout=0.05")));
        Assert.Equal($$"""{"home":{{Counts}}}""", CountsOf(await Api.GetAsync($"{Many}?tl_home=3&timeout=0")));
    }

    [Fact]
    public async Task A_poll_compares_only_the_keys_it_was_given()
    {
        var poll = await StartAsync($"{One}?2=0");
        var many = await StartAsync($"{Many}?level=2&tl_home=0");
        await Api.AddManyAsync(1);
        await Api.AddManyAsync(1, _ => 2, "t");
        Assert.Equal("""{"total":2,"2":1,"0":1}""", CountsOf(await poll));
        Assert.Equal("""{"home":{"total":2,"2":1,"0":1}}""", CountsOf(await many));
    }

    [Fact]
    public async Task Acks_unacks_and_deletions_wake_a_poll()
    {
        await Api.AddManyAsync(1);
        (string Route, int Before, string After)[] changes =
        [
            ("ack", 1, """{"total":0}"""),
            ("unack", 0, """{"total":1,"0":1}"""),
            ("delete", 1, """{"total":0}"""),
        ];
        foreach (var (route, before, after) in changes)
        {
            var poll = await StartAsync($"{One}?total={before}");
            await Api.PostAsync($"timelines/home/{route}.json", """{"ids":"s0"}""");
            Assert.Equal(after, CountsOf(await poll));
        }
    }

    [Fact]
    public async Task The_many_timeline_poll_reports_every_timeline_that_differs()
    {
        await Api.PutAsync("api/timelines/b");
        await Api.PutAsync("api/timelines/c");
        var differing = await Api.GetAsync($"{Many}?tl_home=1&tl_b=0&tl_c=2&tl_none=1");
        Assert.Equal("""{"home":{"total":0},"c":{"total":0}}""", CountsOf(differing));

        var noneExists = await Api.GetAsync($"{Many}?tl_none=0");
        noneExists.AssertRefused(HttpStatusCode.BadRequest, "names a timeline that exists");
        (await Api.GetAsync($"{Many}?tl_home=0&level=high")).AssertRefused(HttpStatusCode.BadRequest, "level");
        (await Api.GetAsync($"{One}?total=0&timeout=-1")).AssertRefused(HttpStatusCode.BadRequest, "timeout");
    }

    [Fact]
    public async Task A_change_that_lands_as_a_poll_starts_is_never_missed()
    {
        for (var total = 0; total < 300; total++)
        {
            var poll = Api.GetAsync($"{One}?total={total}");
            await Api.AddAsync("{}");
            Assert.Equal($$"""{"total":{{total + 1}},"0":{{total + 1}}}""", CountsOf(await poll));
        }
    }

    [Fact]
    public async Task A_change_between_the_look_and_the_wait_still_wakes_it()
    {
        var looks = 0;

        // The first look posts a status and yet says that nothing has changed.
        bool HasChanged()
        {
            looks++;
            return looks > 1 || Api.AddAsync("{}").GetAwaiter().GetResult() != 1;
        }

        await Server.Get<TimelineWatcher>().WaitAsync([1], HasChanged, default).WaitAsync(Waiting.Deadline);

        Assert.Equal(2, looks);
    }

    [Fact]
    public async Task Waiting_polls_hold_no_thread_and_go_when_their_clients_do()
    {
        using var leaving = new CancellationTokenSource();
        var polls = Enumerable
            .Range(0, 600)
            .Select(i => Api.GetAsync($"{One}?total=0", i % 2 == 0 ? leaving.Token : default))
            .ToList();
        await Waiting.UntilAsync(() => Server.Get<TimelineWatcher>().Waiting == 600);
        Assert.InRange(ThreadPool.ThreadCount, 0, 200);
        await leaving.CancelAsync();
        await Waiting.UntilAsync(() => Server.Get<TimelineWatcher>().Waiting == 300);

        await Api.AddAsync("{}");
        var replies = await Task.WhenAll(polls.Where((_, i) => i % 2 == 1));
        Assert.All(replies, reply => Assert.Equal("""{"total":1,"0":1}""", CountsOf(reply)));
    }

    [Fact]
    public async Task Deleting_the_timeline_ends_its_polls()
    {
        var poll = await StartAsync($"{One}?total=0");
        await Api.DeleteAsync("api/timelines/home");
        (await poll).AssertRefused(HttpStatusCode.NotFound, "no timeline named 'home'");
    }

    private static string CountsOf(Reply reply) => reply.Ok.Json.GetProperty("unacked_counts").GetRawText();

    /// <summary>Starts a long poll, and returns its task once the server has it waiting.</summary>
    private async Task<Task<Reply>> StartAsync(string path)
    {
        var watch = Server.Get<TimelineWatcher>();
        var before = watch.Waiting;
        var poll = Api.GetAsync(path);
        await Waiting.UntilAsync(() => watch.Waiting > before);
        return poll;
    }
}
