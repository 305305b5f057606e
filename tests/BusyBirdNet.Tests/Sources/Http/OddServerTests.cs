using System.Net;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Http;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Http;

public class OddServerTests : FakeClockTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_cookie_from_a_redirect_is_sent_back_for_one_poll_and_to_no_other_host(bool permanent)
    {
        await using var other = await StartAsync(PublicHost);
        var elsewhere = other.Serve("/feed", Rss("a"));
        Site.Serve("/gate", context =>
        {
            context.Response.Headers.SetCookie = new(["bad", "pass=1; Path=/", "x=1; Domain=b.example"]);
            context.Response.Redirect("/feed", permanent);
            return Task.CompletedTask;
        });
        var url = Site.Serve("/feed", context =>
        {
            context.Response.Redirect(context.Request.Cookies["pass"] == "1" ? elsewhere : "/gate");
            return Task.CompletedTask;
        });
        var headers = new Dictionary<string, string> { ["Cookie"] = "own=1; pass=0" };
        var source = await AddAsync(new SourceSettings { Url = url, Headers = headers });

        Assert.Equal(1, await RefreshAsync(source));
        await RefreshAsync(source);

        Assert.Equal("own=1; pass=0", Site.Requests[3].Headers["Cookie"]);
        Assert.Contains("own=1", Site.Requests[2].Headers["Cookie"]);
        Assert.All(other.Requests, request => Assert.DoesNotContain("Cookie", request.Headers.Keys));
    }

    [Fact]
    public async Task The_user_agent_follows_a_redirect_and_a_refusal_there_blames_no_login()
    {
        await using var other = await StartAsync();
        var url = Site.Redirect("/feed", other.Fail("/feed", 403));
        var headers = new Dictionary<string, string> { ["user-agent"] = "Mozilla/5.0" };

        var failure = await FailureOf(await AddAsync(new SourceSettings { Url = url, Headers = headers }));

        Assert.Equal("Mozilla/5.0", Assert.Single(other.Requests).Headers["User-Agent"]);
        Assert.EndsWith("it does not allow access.", failure.Message);
    }

    [Fact]
    public async Task An_encoding_is_read_unasked_or_named()
    {
        var source = await AddPausedAsync(
            ServeEncoded("zstd", ContentDecoderTests.Compress(Encoding.UTF8.GetBytes(Rss("a")), "zstd"))
        );
        Assert.Equal(1, await RefreshAsync(source));

        ServeEncoded("lz4", [4, 34, 77, 24, 0, 1, 2]);
        Assert.Contains("the encoding 'lz4'", (await FailureOf(source)).Message);

        Site.Serve("/feed", [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, 0, 4]);
        Assert.Contains("the encoding 'xz'", (await FailureOf(source)).Message);
    }

    [Fact]
    public async Task A_read_that_is_cut_off_is_tried_once_more()
    {
        var cutsLeft = 1;
        var url = Site.Serve("/feed", context =>
        {
            context.Response.ContentLength = Interlocked.Decrement(ref cutsLeft) >= 0 ? 5000 : null;
            return context.Response.WriteAsync(Rss("a"));
        });
        var source = await AddPausedAsync(url);
        Assert.Equal(1, await RefreshAsync(source));

        cutsLeft = 10;
        Assert.Contains("cut off", (await FailureOf(source)).Message);
        Assert.Equal(4, Site.Requests.Count);
    }

    [Fact]
    public async Task A_feed_that_is_gone_is_tried_once_a_day_until_it_is_back()
    {
        var source = await Catalog.AddAsync(Home, new SourceSettings { Url = Site.Fail("/feed", 410) });
        await Until(() => Health(source).LastAttempt is not null);
        await RestartAsync();
        Assert.InRange((Health(source).NextPoll!.Value - Time.GetUtcNow()).TotalHours, 24, 24.1);

        Site.Serve("/feed", Rss("a"));
        await RefreshAsync(source);
        Assert.InRange((Health(source).NextPoll!.Value - Time.GetUtcNow()).TotalMinutes, 15, 17);
    }

    [Fact]
    public async Task A_date_in_the_future_is_not_sent_back()
    {
        var source = await AddPausedAsync(ServeStuck("Last-Modified", "Tue, 01 Jan 2041 00:00:00 GMT", "a"));
        await RefreshAsync(source);
        ServeStuck("Last-Modified", "Tue, 01 Jan 2041 00:00:00 GMT", "b", "a");

        await PollAsScheduledAsync(source);

        Assert.Equal(2, Entries().Count);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Stuck_validators_are_found_out_by_a_refresh_or_within_a_day_and_then_not_sent(bool byRefresh)
    {
        var source = await AddPausedAsync(ServeStuck("ETag", "\"1\"", "a"));
        await RefreshAsync(source);
        ServeStuck("ETag", "\"1\"", "b", "a");
        await PollAsScheduledAsync(source);
        Assert.Single(Entries());

        if (byRefresh)
        {
            await RefreshAsync(source);
        }
        else
        {
            Time.Advance(TimeSpan.FromDays(1));
            await PollAsScheduledAsync(source);
        }

        ServeStuck("ETag", "\"1\"", "c", "b", "a");
        await PollAsScheduledAsync(source);
        Assert.Equal(3, Entries().Count);
    }

    [Fact]
    public async Task Sound_validators_are_trusted_again_after_the_daily_check()
    {
        var source = await AddPausedAsync(ServeStuck("ETag", "\"1\"", "a"));
        await RefreshAsync(source);
        Time.Advance(TimeSpan.FromDays(1));
        await PollAsScheduledAsync(source);
        await PollAsScheduledAsync(source);

        Assert.Equal(
            [false, false, true],
            Site.Requests.Select(request => request.Headers.ContainsKey("If-None-Match"))
        );
    }

    [Theory]
    [InlineData("bücher.example")]
    [InlineData("xn--bcher-kva.example")]
    [InlineData("b%C3%BCcher.example")]
    public async Task An_international_host_is_one_host_in_every_spelling(string host)
    {
        Assert.True(new PrivateAddressAllowList([host]).ContainsHost("xn--bcher-kva.example"));
        Assert.True(PrivateAddressAllowList.IsValidEntry(host));

        var source = await AddAsync(new SourceSettings { Url = "http://BÜCHER.example/feed", Token = "t" });
        var twin = new SourceSettings { Url = $"http://{host}/feed" };
        Assert.True(Credentials.Of(source.Settings).AreSentTo(twin.Address));
        await Assert.ThrowsAsync<RefusedException>(() => AddAsync(twin));
    }

    // Each spelling stands for 127.0.0.1, so no name is looked up.
    [Theory]
    [InlineData("%31%32%37.0.0.1")]
    [InlineData("%EF%BC%91%EF%BC%92%EF%BC%97.0.0.1")]
    public async Task A_redirect_to_an_escaped_host_is_followed_and_guarded(string host)
    {
        await using var outside = await StartAsync(PublicHost);
        var target = Site.Serve("/feed", Rss("a")).Replace(IPAddress.Loopback.ToString(), host);

        Assert.Contains("AllowPrivate", (await FailureOf(await AddPausedAsync(outside.Redirect("/", target)))).Message);
        Assert.Equal(1, await RefreshAsync(await AddPausedAsync(Site.Redirect("/", target))));
    }

    private string ServeEncoded(string encoding, byte[] body)
    {
        return Site.Serve("/feed", context =>
        {
            context.Response.Headers.ContentEncoding = encoding;
            return context.Response.Body.WriteAsync(body).AsTask();
        });
    }

    /// <summary>Answers every conditional request with 304.</summary>
    private string ServeStuck(string header, string value, params string[] names)
    {
        return Site.Serve("/feed", context =>
        {
            if (context.Request.Headers.Keys.Any(name => name.StartsWith("If-", StringComparison.Ordinal)))
            {
                context.Response.StatusCode = 304;
                return Task.CompletedTask;
            }

            context.Response.Headers[header] = value;
            return context.Response.WriteAsync(Rss(names));
        });
    }
}
