using System.Net;
using System.Net.Sockets;
using System.Text;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using BusyBirdNet.Web;

namespace BusyBirdNet.Tests.Api;

public sealed class LimitTests : ServerTest
{
    private const string Home = "timelines/home/statuses.json";

    [Fact]
    public async Task Each_limit_takes_what_just_fits_and_refuses_more_by_its_name()
    {
        await Server.RestartAsync(
            """  "Limits": { "StatusMiB": 1, "JsonDepth": 100, "LevelsPerTimeline": 3, "StatusesPerRequest": 5 }"""
        );
        static string Nested(int depth) => $$"""[{"a":{{new string('[', depth - 1)}}{{new string(']', depth - 1)}}}]""";
        (string Fits, string TooMuch, string Setting, HttpStatusCode Status)[] cases =
        [
            (
                $$"""{"text":"{{new string('x', 1_000_000)}}"}""",
                $$"""{"text":"{{new string('x', 1_050_000)}}"}""",
                "StatusMiB",
                HttpStatusCode.RequestEntityTooLarge
            ),
            (Nested(100), Nested(101), "JsonDepth", HttpStatusCode.BadRequest),
            ("[{},{},{},{},{}]", "[{},{},{},{},{},{}]", "StatusesPerRequest", HttpStatusCode.RequestEntityTooLarge),
            (
                """[{"busybird":{"level":1}},{"busybird":{"level":2}}]""",
                """[{},{"busybird":{"level":3}}]""",
                "LevelsPerTimeline",
                HttpStatusCode.BadRequest
            ),
        ];
        foreach (var (fits, tooMuch, setting, status) in cases)
        {
            await Api.AddAsync(fits);
            (await Api.PostAsync(Home, tooMuch)).AssertRefused(status, $"Limits.{setting}");
        }

        Assert.Equal(9, (await Api.IdsAsync()).Length);
        Assert.Equal(9, (await Api.GetAsync("timelines/home/statuses.html")).Ok.Text.Split("<li class").Length - 1);
    }

    [Fact]
    public async Task A_body_that_is_too_large_is_refused_before_it_is_sent()
    {
        using var client = new TcpClient("127.0.0.1", Server.Address.Port);
        var head = $"POST /{Home} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000000\r\n\r\n";
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head));

        var reply = await new StreamReader(client.GetStream()).ReadToEndAsync().WaitAsync(Waiting.Deadline);
        Assert.StartsWith("HTTP/1.1 413", reply);
        Assert.Contains("larger than 64 MiB, the limit set by Limits.RequestMiB", reply);
    }

    [Fact]
    public async Task Past_the_limit_of_waiting_polls_only_one_that_would_wait_is_refused()
    {
        const string Poll = "timelines/home/updates/unacked_counts.json";
        await Server.RestartAsync("""  "Limits": { "WaitingPolls": 1 }""");
        var waiting = Api.GetAsync($"{Poll}?total=0");
        await Waiting.UntilAsync(() => Server.Get<TimelineWatcher>().Waiting == 1);
        (await Api.GetAsync($"{Poll}?total=0")).AssertRefused(HttpStatusCode.TooManyRequests, "Limits.WaitingPolls");
        Assert.Null((await Api.GetAsync($"{Poll}?total=1")).Error);
        await Api.AddAsync("{}");
        Assert.Null((await waiting).Error);
    }

    [Fact]
    public async Task The_outbound_limits_come_from_the_configuration()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync("""  "Outbound": { "MaxDocumentMiB": 1 }""");
        var url = site.Serve("/feed", new string(' ', 2 << 20));
        var added = await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{url}}","paused":true}""");
        var refreshed = await Api.PostAsync($"api/sources/{added.Json.GetProperty("id")}/refresh");
        refreshed.AssertRefused(HttpStatusCode.BadGateway, "MaxDocumentMiB");
    }
}
