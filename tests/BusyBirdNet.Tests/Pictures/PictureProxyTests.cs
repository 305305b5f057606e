using System.IO.Compression;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Pictures;

public sealed class PictureProxyTests : PictureTest
{
    private const string Policy = "Content-Security-Policy";

    [Fact]
    public async Task Every_picture_of_a_card_comes_through_the_server_and_the_api_keeps_its_addresses()
    {
        var sizes = $"{ServePicture("two")} 2x, {ServePicture("three")} 3x";
        var html = $"""
            :owl: <a href="{ServePicture("full")}"><img alt="a src=" src="{ServePicture("small")}?a=1&amp;b=2"></a>
            <picture><source srcset="{ServePicture("wide")} 2x">
            <img src="{ServePicture("one")}" srcset="{sizes}"></picture>
            <video src="{Site.Url("/film.mp4")}" poster="{ServePicture("poster")}"></video>
            """;
        var status = new
        {
            id = "all",
            text = "Owls",
            user = new { screen_name = "wren", profile_image_url = ServePicture("avatar") },
            entities = new
            {
                media = new[] { new { media_url = ServePicture("photo"), preview_url = ServePicture("preview") } },
            },
            busybird = new
            {
                html,
                emojis = new[] { new { shortcode = "owl", url = ServePicture("emoji") } },
                card = new { url = Site.Url("/page"), image = ServePicture("card") },
            },
        };
        await Api.AddAsync(JsonSerializer.Serialize(status));

        var loading = (await ReadItemAsync("all")).QuerySelectorAll(".bb-card :is(img, source, video)");
        string[] names = ["data-full", "srcset", "poster"];
        var addresses = loading
            .SelectMany(element =>
                names.Append(element.LocalName == "img" ? "src" : "poster").Select(element.GetAttribute)
            )
            .OfType<string>()
            .SelectMany(value => value.Split(", "))
            .Select(candidate => candidate.Split(' ')[0])
            .Distinct()
            .ToList();
        Assert.All(addresses, address => Assert.StartsWith("pictures/", address));

        var replies = await Task.WhenAll(addresses.Select(address => Api.GetAsync(address)));
        var expected = "avatar card emoji full one photo poster preview small three two wide".Split(' ');
        Assert.Equal(
            expected.Select(name => Gif(name)),
            replies.Select(reply => reply.Ok.Text).Order(StringComparer.Ordinal)
        );
        Assert.Equal("?a=1&b=2", Site.Requests.Single(request => request.Path == "/small.gif").Query);
        Assert.All(Site.Requests, request => Assert.DoesNotContain("Referer", request.Headers));
        Assert.Contains("img-src 'self' data:;", HeaderOf(await Api.GetAsync("all"), Policy));

        var fragment = await Api.GetAsync("timelines/home/statuses.html");
        Assert.Contains($"src=\"{Site.Url("/one.gif")}\"", fragment.Text);
        Assert.DoesNotContain("pictures/", fragment.Text);
        Assert.Contains("img-src 'self' http: https:", HeaderOf(fragment, Policy));
    }

    [Fact]
    public async Task A_signed_address_and_its_picture_outlast_a_restart_and_a_changed_one_fetches_nothing()
    {
        var address = await SignAsync(ServePicture("owl"));
        var token = address.Split('/')[1];
        string[] changed = [token[..^8], token[..30] + (token[30] == 'A' ? 'B' : 'A') + token[31..], "x", "%20"];
        foreach (var other in changed)
        {
            (await Api.GetAsync($"pictures/{other}/owl.gif")).AssertRefused(HttpStatusCode.Forbidden, "not signed");
        }

        Assert.Empty(Site.Requests);
        await Task.WhenAll(Api.GetAsync(address), Api.GetAsync(address));
        await Server.RestartAsync();
        Assert.Equal(Gif("owl"), (await Api.GetAsync(address)).Text);
        Assert.Single(Site.Requests);
    }

    [Fact]
    public async Task What_is_too_large_or_no_picture_is_refused_with_its_reason()
    {
        await Server.RestartAsync(""" "Pictures": { "MaxMiB": 1 } """);
        (string Address, string Reason)[] cases =
        [
            (
                Site.Serve("/page.png", "<!doctype html><html><svg></svg><script>alert(1)</script>", "image/png"),
                "is not a picture"
            ),
            (Site.Serve("/empty.png", "", "image/png"), "is not a picture"),
            (ServePicture("large", (1 << 20) + 1), "limit of 1 MiB"),
            (
                Site.Serve("/endless.gif", context => WriteEndlesslyAsync(context, context.Response.Body)),
                "limit of 1 MiB"
            ),
            (Site.Serve("/bomb.gif", AnswerWithBombAsync), "limit of 1 MiB"),
            (Site.Serve("/gzip.gif", context => AnswerMislabelledAsync(context, "gzip")), "could not be decompressed"),
            (Site.Serve("/zstd.gif", context => AnswerMislabelledAsync(context, "zstd")), "could not be decompressed"),
            (Site.Url("/missing.gif"), "answered 404"),
        ];
        foreach (var (address, reason) in cases)
        {
            (await Api.GetAsync(await SignAsync(address))).AssertRefused(HttpStatusCode.BadGateway, reason);
        }

        var tooLong = await SignAsync(Site.Url("/" + new string('a', 7_000)));
        (await Api.GetAsync(tooLong)).AssertRefused(HttpStatusCode.BadRequest, "too long");
        Assert.Empty(Directory.GetFiles(Server.Folder.File("picture-cache")));
    }

    [Fact]
    public async Task A_picture_has_the_type_of_its_bytes_and_an_svg_is_sandboxed()
    {
        const string Drawing = """<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>""";
        var gif = await Api.GetAsync(await SignAsync(Site.Serve("/a", Gif("a"), "text/html")));
        var svg = await Api.GetAsync(await SignAsync(Site.Serve("/b.png", Drawing, "image/png")));
        Assert.Equal("image/gif", gif.Message.Content.Headers.ContentType!.MediaType);
        Assert.Equal("image/svg+xml", svg.Message.Content.Headers.ContentType!.MediaType);
        Assert.Matches("^default-src 'none';.* sandbox$", HeaderOf(svg, Policy));
    }

    [Fact]
    public async Task A_private_feed_and_a_script_may_show_a_private_picture_and_a_stranger_may_not()
    {
        await using var otherHost = await StandInSite.StartAsync("127.0.0.3");
        var snapshot = otherHost.Serve("/snapshot", Gif("door"), "image/gif");
        var (_, fromPublic) = await AddFeedAsync(Site, "public", Img(snapshot) + Img(Site.Redirect("/hop", snapshot)));
        var item = $"<item><title>Old</title><description><![CDATA[{Img(snapshot)}]]></description></item>";
        var file = $"<rss><channel><title>Saved</title>{item}</channel></rss>";
        (await Api.PostAsync("api/timelines/home/import", file)).EnsureSuccess();
        var imported = (await Api.IdsAsync()).Single(id => id != fromPublic);

        string[] strangers = [.. await PicturesOfAsync(fromPublic), .. await PicturesOfAsync(imported)];
        Assert.Equal(3, strangers.Length);
        foreach (var address in strangers)
        {
            (await Api.GetAsync(address)).AssertRefused(HttpStatusCode.BadGateway, "is a private address");
        }

        Assert.Empty(otherHost.Requests);
        var (_, fromPrivate) = await AddFeedAsync(
            PrivateSite,
            "private",
            Img(snapshot) + Img(PrivateSite.Serve("/own", Gif("door")))
        );
        foreach (var address in (string[])[.. await PicturesOfAsync(fromPrivate), await SignAsync(snapshot)])
        {
            Assert.Equal(Gif("door"), (await Api.GetAsync(address)).Text);
        }
    }

    [Fact]
    public async Task Only_a_private_host_can_ask_to_be_fetched_at_every_view()
    {
        static Task AnswerAsync(HttpContext context)
        {
            context.Response.Headers.CacheControl = "no-store";
            return context.Response.WriteAsync(Gif("now"));
        }

        foreach (var site in (StandInSite[])[Site, PrivateSite])
        {
            var address = await SignAsync(site.Serve("/now", AnswerAsync));
            await Api.GetAsync(address);
            await Api.GetAsync(address);
        }

        Assert.Equal((1, 2), (Site.Requests.Count, PrivateSite.Requests.Count));
    }

    [Fact]
    public async Task The_cache_keeps_to_its_size_and_drops_what_was_used_longest_ago()
    {
        await Server.RestartAsync(""" "Pictures": { "CacheMiB": 1 } """);
        var favourite = await SignAsync(ServePicture("favourite", 200_000));
        foreach (var number in Enumerable.Range(0, 8))
        {
            (await Api.GetAsync(await SignAsync(ServePicture($"p{number}", 200_000)))).EnsureSuccess();
            (await Api.GetAsync(favourite)).EnsureSuccess();
        }

        var files = new DirectoryInfo(Server.Folder.File("picture-cache")).GetFiles();
        Assert.InRange(files.Sum(file => file.Length), 400_000, 1 << 20);
        Assert.Equal(1, CountRequests(Site, "/favourite.gif"));
    }

    [Fact]
    public async Task Pictures_that_hang_hold_up_neither_a_poll_nor_the_browser_and_end_at_the_time_limit()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await Server.RestartAsync(""" "Outbound": { "MaxRequests": 1 } """, clock: clock);
        var address = await SignAsync(Site.Hang("/slow.gif"));
        var patient = Api.GetAsync(address);
        await Waiting.UntilAsync(() => Site.Requests.Count == 1);
        await AddFeedAsync(Site, "news", "Polled meanwhile");

        var browser = Api.SendAsync(
            new HttpRequestMessage(HttpMethod.Get, address) { Headers = { { "Accept", "image/*" } } }
        );
        await Waiting.UntilAsync(() => AdvanceUnless(browser.IsCompleted, clock, seconds: 0.1));
        Assert.Equal("?round=1", (await browser).Message.Headers.Location!.OriginalString);

        clock.Advance(TimeSpan.FromSeconds(30));
        (await patient).AssertRefused(HttpStatusCode.BadGateway, "timed out");
        Assert.Equal(1, CountRequests(Site, "/slow.gif"));
    }

    [Fact]
    public async Task The_settings_turn_pictures_off_and_media_on_with_ranges()
    {
        var episode = Site.Serve("/episode.mp3", context =>
            Results.Bytes("0123456789"u8.ToArray(), "audio/mpeg", enableRangeProcessing: true).ExecuteAsync(context)
        );
        var page = Site.Serve("/page.mp3", "<script>alert(1)</script>", "text/html");
        await PostAsync(
            "show",
            $"""{Img(ServePicture("owl"))}<audio src="{episode}"></audio><video><source src="{page}"></video>"""
        );
        Assert.Equal(episode, (await ReadItemAsync("show")).QuerySelector(".bb-html audio")!.GetAttribute("src"));
        var signed = Assert.Single(await PicturesOfAsync("show"));

        await Server.RestartAsync(""" "Pictures": { "Proxy": false, "ProxyMedia": true } """);
        Assert.Equal([Site.Url("/owl.gif")], await PicturesOfAsync("show"));
        (await Api.GetAsync(signed)).AssertRefused(HttpStatusCode.NotFound, "Pictures.Proxy is off");
        Assert.Contains(
            "img-src 'self' http: https: data:; media-src 'self';",
            HeaderOf(await Api.GetAsync("all"), Policy)
        );

        var item = await ReadItemAsync("show");
        var audio = item.QuerySelector(".bb-html audio")!.GetAttribute("src")!;
        var part = await GetRangeAsync(audio, 2, 4);
        Assert.Equal((HttpStatusCode.PartialContent, "234"), (part.Status, part.Text));
        Assert.Equal("bytes 2-4/10", part.Message.Content.Headers.ContentRange!.ToString());
        Assert.Equal("0123456789", (await Api.GetAsync(audio)).Text);
        Assert.Equal(HttpStatusCode.RequestedRangeNotSatisfiable, (await GetRangeAsync(audio, 20, null)).Status);

        var video = item.QuerySelector(".bb-html source")!.GetAttribute("src")!;
        (await Api.GetAsync(video)).AssertRefused(HttpStatusCode.BadGateway, "not audio or video");
    }

    [Fact]
    public async Task A_feed_without_an_icon_gets_its_sites_once_it_is_shown()
    {
        ServePicture("best");
        const string Head = """
            <link rel="icon" sizes="16x16" href="/tiny.gif">
            <link rel="shortcut icon" sizes="96x96" href="best.gif">
            """;
        Site.Serve("/", $"<html><head>{Head}</head><body>", "text/html");
        PrivateSite.Serve("/favicon.ico", Gif("usual"));
        await using var bare = await StandInSite.StartAsync();
        bare.Serve("/", string.Concat(Enumerable.Repeat("<div>", 100_000)), "text/html");
        bare.Serve("/favicon.ico", "<html>There is nothing here.</html>", "image/x-icon");

        var (first, item) = await AddFeedAsync(PrivateSite, "relay", "Text", $"<link>{Site.Url("/blog/")}</link>");
        var (second, _) = await AddFeedAsync(PrivateSite, "usual", "Text");
        var (third, _) = await AddFeedAsync(bare, "bare", "Text");
        Assert.Empty(Site.Requests);

        var icon = (await ReadItemAsync(item)).QuerySelector(".bb-card .bb-avatar img")!.GetAttribute("src")!;
        Assert.Equal($"pictures/icons/{first}", icon);
        foreach (var _ in Enumerable.Range(0, 2))
        {
            Assert.Equal(Gif("best"), (await Api.GetAsync(icon)).Text);
            Assert.Equal(Gif("usual"), (await Api.GetAsync($"pictures/icons/{second}")).Text);
            Assert.Equal(HttpStatusCode.NoContent, (await Api.GetAsync($"pictures/icons/{third}")).Status);
        }

        Assert.Equal(["/", "/best.gif"], Site.Requests.Select(request => request.Path));
        Assert.Equal(["/bare.xml", "/", "/favicon.ico"], bare.Requests.Select(request => request.Path));
    }

    private static bool AdvanceUnless(bool isDone, FakeTimeProvider clock, double seconds)
    {
        clock.Advance(TimeSpan.FromSeconds(isDone ? 0 : seconds));
        return isDone;
    }

    private static string HeaderOf(Reply reply, string name) => reply.Message.Headers.GetValues(name).Single();

    private static async Task WriteEndlesslyAsync(HttpContext context, Stream body)
    {
        var chunk = Encoding.ASCII.GetBytes(Gif("endless", 64 * 1024));
        while (true)
        {
            await body.WriteAsync(chunk, context.RequestAborted);
            await body.FlushAsync(context.RequestAborted);
        }
    }

    private static async Task AnswerWithBombAsync(HttpContext context)
    {
        context.Response.Headers.ContentEncoding = "gzip";
        await using var gzip = new GZipStream(context.Response.Body, CompressionLevel.Fastest);
        await WriteEndlesslyAsync(context, gzip);
    }

    private static Task AnswerMislabelledAsync(HttpContext context, string encoding)
    {
        context.Response.Headers.ContentEncoding = encoding;
        return context.Response.WriteAsync("This was never compressed.");
    }

    private Task<Reply> GetRangeAsync(string address, long from, long? to) =>
        Api.SendAsync(
            new HttpRequestMessage(HttpMethod.Get, address) { Headers = { Range = new RangeHeaderValue(from, to) } }
        );
}
