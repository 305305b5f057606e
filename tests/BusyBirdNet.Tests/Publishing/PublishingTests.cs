using System.Net;
using System.Xml.Linq;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.Tests.Publishing;

public sealed class PublishingTests : ServerTest
{
    public static TheoryData<string> Formats => ["atom", "jsonfeed", "twtxt"];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Our_own_sources_read_it_newest_first_from_the_threshold_up(string format)
    {
        await Api.AddManyAsync(4, place => place == 1 ? 0 : 1);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":["s0"]}""");
        await Api.PutAsync("api/timelines/home", """{"threshold":1}""");

        async Task<IEnumerable<string>> ReadAsync(string query)
        {
            var settings = new SourceSettings { Url = $"{Server.Address}timelines/home/statuses.{format}{query}" };
            var preview = await Server.Get<SourcePoller>().PreviewAsync(settings, CancellationToken.None);
            return preview.Statuses.Select(status => status.Text("text")![^2..]);
        }

        Assert.Equal(["s0", "s2", "s3"], await ReadAsync(""));
        Assert.Equal(["s0", "s1"], await ReadAsync("?min_level=0&count=2"));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_stranger_reads_only_a_public_timeline_and_cannot_tell_a_private_from_a_missing_one(
        string format
    )
    {
        await Api.PutAsync("api/timelines/open%20one", """{"public":true}""");
        await Server.RestartAsync(""" "Password": "correct horse" """);
        async Task<(HttpStatusCode Status, string Text)> GetAsync(string name)
        {
            var reply = await Api.GetAsync($"timelines/{name}/statuses.{format}?count=1");
            return (reply.Status, reply.Text);
        }

        var open = await GetAsync("open+one");
        var closed = await GetAsync("home");
        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.Unauthorized], [open.Status, closed.Status]);
        Assert.Equal(await GetAsync("missing"), await GetAsync("home"));
        Assert.Equal(HttpStatusCode.Unauthorized, (await Api.GetAsync("timelines/open+one/statuses.json")).Status);
        Api.WithToken(Server.NewToken(Scope.Read, "other"));
        Assert.Equal(HttpStatusCode.NotFound, (await GetAsync("home")).Status);
        Api.WithToken(Server.NewToken(Scope.Read, "home"));
        Assert.Equal(HttpStatusCode.OK, (await GetAsync("home")).Status);
    }

    [Fact]
    public async Task Another_sites_page_cannot_load_a_private_feed_through_the_owners_browser()
    {
        var reply = await Api.With("Sec-Fetch-Site", "cross-site").GetAsync("timelines/home/statuses.atom");
        Assert.Equal(HttpStatusCode.Forbidden, reply.Status);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_public_feed_holds_nothing_private_and_nothing_of_the_reader(string format)
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve("/f", StandInSite.Rss("hush"));
        var url = site.Url("/f?token=abcd");
        var added = await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{url}}","paused":true}""");
        var source = added.Json.Text("id");
        Assert.Equal(1, (await Api.PostAsync($"api/sources/{source}/refresh")).Count);
        await Api.AddAsync(
            """
            {"text":"hush","busybird":{"visibility":"private"}} {"text":"hush","busybird":{"visibility":"direct"}} {"text":"hush","visibility":"private"}
            {"text":"hush","user":{"protected":true}} {"text":"hush","recipient_screen_name":"wren"}
            {"retweeted_status":{"text":"hush","user":{"protected":"true"}}}
            {"retweeted_status":{"text":"hush","quoted_status":{"text":"hush","busybird":{"visibility":"private"}}}}
            {"id":"mastodon:hush.example:1","created_at":1700000000,"text":"for all","user":{"screen_name":"wren","protected":false},
             "busybird":{"visibility":"unlisted","starred":true,"acked_at":1700000001,"user_permalink":"https://hush.example/","source":{"name":"hush","url":"https://hush.example/"}}}
            """
        );
        Assert.Contains("hush", (await Api.GetAsync($"timelines/home/statuses.{format}")).Text);

        await Api.PutAsync("api/timelines/home", """{"public":true}""");
        var feed = (await Api.GetAsync($"timelines/home/statuses.{format}?count=1")).Ok.Text;

        Assert.Contains("for all", feed);
        Assert.DoesNotMatch("hush|starred|acked", feed);
    }

    [Fact]
    public async Task Text_from_outside_stays_text()
    {
        await Api.AddAsync(
            """
            {"created_at":1700000002,"text":"<b>a</b>\u0000\u001b\uffff\ud800 ]]>\n2020-01-01T00:00:00Z\tforged","user":{"screen_name":"w\nx"},"busybird":{"status_permalink":"javascript:alert(1)"}}
            {"created_at":1700000001,"text":"b","busybird":{"title":"t\u0008","html":"<p onclick='x()'>b&#1;<script>x()</script><a href='/p'>c</a></p>","status_permalink":"https://a.example/1"}}
            """
        );

        var atomReply = await Api.GetAsync("timelines/home/statuses.atom");
        var atom = XDocument
            .Parse(atomReply.Text)
            .Descendants()
            .Where(element => element.Name.LocalName == "content")
            .Select(element => element.Value)
            .ToList();
        var json = (await Api.GetAsync("timelines/home/statuses.jsonfeed")).Json.Items("items").ToList();
        var twtxtReply = await Api.GetAsync("timelines/home/statuses.twtxt");
        var twts = twtxtReply.Text.Split('\n').Where(line => line != "" && !line.StartsWith('#'));

        Assert.StartsWith("<p>&lt;b&gt;a&lt;/b&gt;", atom[0]);
        Assert.Matches("""^<p>b<a href="https://a.example/p"[^>]*>c</a></p>$""", atom[1]);
        Assert.Equal(atom, json.Select(item => item.Text("content_html")));
        Assert.Equal([null, "https://a.example/1"], json.Select(item => item.Text("url")));
        Assert.Equal(
            [
                "2023-11-14T22:13:22Z\tw x: <b>a</b>\uFFFD ]]>\u20282020-01-01T00:00:00Z forged",
                "2023-11-14T22:13:21Z\tt https://a.example/1",
            ],
            twts
        );
    }

    [Theory]
    [InlineData("If-None-Match")]
    [InlineData("If-Modified-Since")]
    public async Task It_is_sent_again_only_when_it_has_changed(string header)
    {
        await Api.AddManyAsync(2);
        var first = (await Api.GetAsync("timelines/home/statuses.atom")).Message;
        var validator = header == "If-None-Match" ? first.Headers.ETag!.Tag : $"{first.Content.Headers.LastModified:R}";
        Api.With(header, validator);

        await Api.PostAsync("timelines/home/ack.json");
        Assert.Equal(HttpStatusCode.NotModified, (await Api.GetAsync("timelines/home/statuses.atom")).Status);
        await Api.AddAsync("""{"text":"backdated","created_at":1000000000}""");
        Assert.Contains("backdated", (await Api.GetAsync("timelines/home/statuses.atom")).Text);
    }

    [Fact]
    public async Task A_long_feed_has_each_status_once_up_to_its_cap()
    {
        await Api.AddManyAsync(520);
        var items = (await Api.GetAsync("timelines/home/statuses.jsonfeed?count=9999")).Json.Items("items");
        Assert.Equal(
            Enumerable.Range(0, 500).Select(place => $"Status s{place}"),
            items.Select(item => item.Text("content_text"))
        );
    }
}
