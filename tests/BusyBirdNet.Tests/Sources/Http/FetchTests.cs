using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Http;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Http;

public class FetchTests : PollingTest
{
    [Fact]
    public async Task Validators_are_sent_back_as_written_even_after_a_restart()
    {
        const string Date = "Tue, 03 Mar 2020 10:00:00 GMT";
        var url = Site.Serve("/feed", context =>
        {
            context.Response.Headers.ETag = "unquoted";
            context.Response.Headers.LastModified = Date;
            return context.Response.WriteAsync(Rss("a"));
        });
        var source = await AddPausedAsync(url);
        await RefreshAsync(source);
        await RestartAsync();
        Site.Fail("/feed", 304);

        await PollAsScheduledAsync(source);

        Assert.Null(Health(source).Error);
        var headers = Site.Requests[^1].Headers;
        Assert.Equal(("unquoted", Date), (headers["If-None-Match"], headers["If-Modified-Since"]));
        Assert.StartsWith("BusyBirdNet/", headers["User-Agent"]);
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("deflate")]
    [InlineData("br")]
    [InlineData("")]
    public async Task A_compressed_feed_is_read(string coding) =>
        Assert.Equal(1, await RefreshAsync(await AddPausedAsync(ServeCompressed(Rss("a"), coding))));

    [Fact]
    public async Task The_size_limit_counts_after_decompression()
    {
        Limits = new OutboundSettings { MaxDocumentMiB = 1 };
        await RestartAsync();

        var url = ServeCompressed(Rss("a") + new string(' ', 2 << 20), "gzip");
        Assert.Contains("limit of 1 MiB (BusyBird.Outbound.MaxDocumentMiB)", await ErrorOf(url));
    }

    [Fact]
    public async Task The_time_limit_covers_the_body()
    {
        Limits = new OutboundSettings { Timeout = TimeSpan.FromSeconds(1) };
        await RestartAsync();

        Assert.Contains("within 1s (BusyBird.Outbound.Timeout)", await ErrorOf(Site.Hang("/feed")));
    }

    [Fact]
    public async Task A_body_shorter_than_its_length_is_an_error_and_stores_nothing()
    {
        var url = Site.Serve("/feed", context =>
        {
            context.Response.ContentLength = 5000;
            return context.Response.WriteAsync(Rss("a"));
        });

        Assert.Contains("cut off", await ErrorOf(url));
        Assert.Empty(Entries());
    }

    [Theory]
    [InlineData(401, "wants a login")]
    [InlineData(404, "nothing was found")]
    [InlineData(500, "has a fault")]
    [InlineData(304, "did not give the document")]
    public async Task A_refusal_is_put_in_plain_words_without_the_query(int status, string expected)
    {
        var error = await ErrorOf(Site.Fail("/feed", status) + "?key=hunter2");

        Assert.Contains(expected, error);
        Assert.DoesNotContain("hunter2", error + Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("<!doctype html><title>Birds</title><p>Hello", "This is a web page with no feed link.")]
    [InlineData("""{"error":"no"}""", "This is not an RSS, Atom or JSON feed.")]
    [InlineData("", "The answer is empty, not a feed.")]
    [InlineData("<rss><channel><item><title>Half", "The feed is cut off before the end of its first item.")]
    public async Task What_is_no_feed_says_what_it_is(string body, string expected) =>
        Assert.Equal(expected, await ErrorOf(Site.Serve("/feed", body)));

    [Fact]
    public async Task Failures_to_connect_are_told_apart()
    {
        using var deaf = new Socket(SocketType.Stream, ProtocolType.Tcp);
        deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        var port = ((IPEndPoint)deaf.LocalEndPoint!).Port;
        Assert.Contains("refused the connection", await ErrorOf($"http://127.0.0.1:{port}/"));
        Assert.Contains("TLS", await ErrorOf(Site.Url("/feed").Replace("http:", "https:")));

        var lookupFailed = new HttpRequestException(HttpRequestError.NameResolutionError);
        Assert.Contains("DNS", FetchErrors.FromException(new Uri("https://a.example/"), lookupFailed).Message);
    }

    [Fact]
    public async Task Redirects_end_at_a_cap_and_stay_on_the_web()
    {
        Assert.Contains("more than 10 times", await ErrorOf(Site.Redirect("/loop", "loop")));
        Assert.Contains("not an http or https address", await ErrorOf(Site.Redirect("/mail", "mailto:ann@a.example")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Credentials_and_headers_go_only_to_the_origin_of_the_source(bool byDiscovery)
    {
        await using var other = await StartAsync();
        var feed = other.Serve("/feed", Rss("a"));
        var step = byDiscovery
            ? Site.Serve("/step", $"<link rel=alternate type=application/atom+xml href={feed}>")
            : Site.Redirect("/step", feed);
        var settings = new SourceSettings
        {
            Url = Site.Redirect("/start", step),
            Paused = true,
            Token = "t",
            Headers = new Dictionary<string, string> { ["X-Key"] = "k" },
        };

        Assert.Equal(1, await RefreshAsync(await Catalog.AddAsync(Home, settings)));
        Assert.All(Site.Requests, request =>
            Assert.Equal(("Bearer t", "k"), (request.Headers["Authorization"], request.Headers["X-Key"]))
        );
        Assert.DoesNotContain(Assert.Single(other.Requests).Headers.Keys, name => name is "Authorization" or "X-Key");
    }

    [Fact]
    public async Task A_login_is_sent_as_basic()
    {
        await RefreshAsync(await AddPausedAsync(Site.Serve("/feed", Rss()).Replace("//", "//ann:pw@")));

        Assert.Equal("Basic YW5uOnB3", Site.Requests[0].Headers["Authorization"]);
    }

    [Fact]
    public async Task A_discovered_feed_is_remembered_and_looked_for_again_when_it_fails()
    {
        string Page(string feed) =>
            Site.Serve(
                "/",
                $"""
                <html><link rel=alternate type=application/json href=/wp-json/1>
                <link rel=alternate type=application/rss+xml href=/comments><link rel=alternate type=application/rss+xml href={feed}>
                """
            );
        Site.Serve("/comments", Rss("comment"));
        Site.Serve("/old", Rss("a"));
        var source = await AddPausedAsync(Page("/old"));
        await RefreshAsync(source);
        await RefreshAsync(source);
        Assert.Equal(["/", "/old", "/old"], Site.Requests.Select(request => request.Path));

        Site.Fail("/old", 500);
        await Assert.ThrowsAsync<SourceException>(() => RefreshAsync(source));
        Page(Site.Serve("/new", Rss("b", "a")));
        await RefreshAsync(source);

        Assert.Equal(["a", "b"], Titles().Order());
    }

    private async Task<string> ErrorOf(string url)
    {
        var source = await AddPausedAsync(url);
        var error = (await Assert.ThrowsAsync<SourceException>(() => RefreshAsync(source))).Message;
        Assert.Equal(error, Health(source).Error);
        return error;
    }

    private string ServeCompressed(string body, string coding)
    {
        return Site.Serve("/feed", async context =>
        {
            context.Response.Headers.ContentEncoding = coding.Length > 0 ? coding : null;
            await using Stream stream = coding switch
            {
                "br" => new BrotliStream(context.Response.Body, CompressionLevel.Fastest),
                "deflate" => new ZLibStream(context.Response.Body, CompressionLevel.Fastest),
                _ => new GZipStream(context.Response.Body, CompressionLevel.Fastest),
            };
            await stream.WriteAsync(Encoding.UTF8.GetBytes(body));
        });
    }
}
