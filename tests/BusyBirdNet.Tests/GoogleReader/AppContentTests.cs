using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using static BusyBirdNet.Tests.GoogleReader.AppClient;

namespace BusyBirdNet.Tests.GoogleReader;

/// <summary>What items and feeds look like in an app, and how it changes feeds and folders.</summary>
public sealed class AppContentTests : AppTest
{
    [Fact]
    public async Task A_repost_has_the_originals_warning_pictures_and_quote_and_no_script()
    {
        await Api.AddAsync(
            """
            { "text": "RT: the butler did it", "user": { "screen_name": "owl" }, "retweeted_status": {
                "text": "the butler did it", "user": { "screen_name": "wren" },
                "extended_entities": { "media": [ { "media_url": "https://example.org/clue.png" } ] },
                "quoted_status": { "text": "Who <b>did</b> it?", "user": { "screen_name": "tern" } },
                "busybird": { "warning": "<i>Spoilers", "status_permalink": "https://example.org/1",
                  "html": "<p onclick='x()'>the butler did it</p><script>x()</script>",
                  "card": { "url": "https://example.org/book", "title": "The book" },
                  "attachments": [ { "url": "https://example.org/a.mp3", "type": "audio/mpeg", "size": 123 } ] } } }
            """
        );

        var item = Assert.Single(await Connect().ListAsync("stream/contents", "items"));

        Assert.Equal(("Content warning: <i>Spoilers", "wren"), (item.Text("title"), item.Text("author")));
        Assert.Equal("https://example.org/1", item.Items("alternate").Single().Text("href"));
        Assert.Equal(
            """[{"href":"https://example.org/a.mp3","type":"audio/mpeg","length":123}]""",
            item.Field("enclosure").GetRawText()
        );
        var body = item.Field("summary").Text("content");
        Assert.Matches(
            "^<p>Repeated by owl</p><details><summary>&lt;i&gt;Spoilers</summary><p>the butler did it</p>"
                + ".*clue.png.*The book.*</details><blockquote>.*tern.*Who &lt;b&gt;did",
            body
        );
        Assert.DoesNotContain("x()", body);
    }

    [Fact]
    public async Task Private_feeds_show_no_key_and_stay_apart()
    {
        await using var site = await StandInSite.StartAsync();
        var address = site.Serve("/feed", StandInSite.Rss("a"));
        await AddFeedAsync($"{address}?token=hushhushhush1");
        await AddFeedAsync($"{address}?token=hushhushhush2", "other");
        var app = Connect(Scope.Admin);

        var feeds = await app.SubscriptionsAsync();
        var items = await app.GetAsync("stream/contents");

        Assert.Equal(2, items.Json.Items("items").Count());
        Assert.DoesNotContain("hush", string.Concat(feeds) + items.Text);
        await app.EditAsync(
            "subscription/edit",
            $"ac=unsubscribe&s=feed/{Uri.EscapeDataString(feeds[1].Text("url")!)}"
        );
        Assert.Equal(
            [feeds[0].Text("id"), "feed/timeline-2"],
            (await app.SubscriptionsAsync()).Select(feed => feed.Text("id"))
        );
    }

    [Fact]
    public async Task Feeds_and_folders_are_added_moved_renamed_and_removed()
    {
        await using var site = await StandInSite.StartAsync();
        var address = site.Serve("/feed", StandInSite.Rss("a", "b"));
        var app = Connect(Scope.Admin);
        await app.EditAsync("subscription/edit", $"ac=subscribe&s=feed/{address}&t=Harbour&a=user/-/label/News");
        await app.EditAsync("rename-tag", "s=user/-/label/News&dest=user/-/label/Birds");
        Assert.Equal("Posted to home in home, Harbour in Birds", await DescribeAsync(app));

        await app.EditAsync(
            "subscription/edit",
            $"ac=edit&s=feed/{address}&r=user/-/label/Birds&r=x&a=user/-/label/Sea&a=y"
        );
        await app.EditAsync("disable-tag", "s=user/-/label/Birds");
        await PostAsync("posted", timeline: "Sea");
        Assert.Equal("Posted to home in home, Posted to Sea in Sea, Harbour in Sea", await DescribeAsync(app));
        AssertRefused(
            await app.PostAsync("disable-tag", "s=user/-/label/Sea"),
            HttpStatusCode.Conflict,
            "would be lost"
        );
        await Api.PostAsync("timelines/Sea/delete.json", """{ "ids": ["posted"] }""");
        await app.EditAsync("disable-tag", "s=user/-/label/Sea");
        Assert.Equal("Harbour in home", await DescribeAsync(app));

        var ids = await app.IdsAsync(AllUnread);
        Assert.Equal(2, ids.Length);
        await app.EditAsync("edit-tag", $"i={ids[0]}&a={Starred}");
        await app.EditAsync("subscription/edit", $"ac=unsubscribe&s=feed/{address}");
        Assert.Equal(ids[..1], await app.IdsAsync("s=feed/timeline-1"));

        var missing = (await app.PostAsync("subscription/quickadd", $"quickadd={site.Url("/missing")}")).Ok.Json;
        Assert.Equal("0", missing.Text("numResults"));
        Assert.Contains("404", missing.Text("error"));
        var opml =
            $"""<opml><body><outline text="Coast"><outline text="Tides" xmlUrl="{address}"/></outline></body></opml>""";
        await app.EditAsync("subscription/import", opml);
        Assert.Matches("^Posted to home in home, [^,]+ in Coast$", await DescribeAsync(app));
        AssertRefused(await app.PostAsync("subscription/import", "{}"), HttpStatusCode.BadRequest, "OPML");
    }

    [Fact]
    public async Task A_mark_wakes_whoever_watches_the_counts_and_a_star_feeds_learning()
    {
        await Api.PutAsync("api/timelines/home", """{ "learn": true }""");
        string[] texts = ["harbour ferry tides", "football league scores"];
        foreach (var (number, text) in Enumerable.Repeat(texts, 6).SelectMany(pair => pair).Index())
        {
            await PostAsync($"{text} {number}", date: 1_600_000_000 - number);
        }

        var app = Connect();
        var ids = await app.IdsAsync(AllUnread);
        var watching = Api.GetAsync("timelines/home/updates/unacked_counts.json?total=12");
        await app.EditAsync("edit-tag", $"{Ids(ids[..10].Where((_, index) => index % 2 == 0))}&a={Starred}");
        await app.EditAsync("edit-tag", $"{Ids(ids[..10])}&a={Read}");

        Assert.Equal("2", (await watching).Json.Field("unacked_counts").Text("total"));
        var interest = (await Api.GetAsync("timelines/home/interest.json")).Json.Field("interest");
        Assert.True(interest.Field($"{texts[0]} 10").GetDouble() > interest.Field($"{texts[1]} 11").GetDouble());
    }

    private static async Task<string> DescribeAsync(AppClient app)
    {
        var feeds = await app.SubscriptionsAsync();
        return string.Join(
            ", ",
            feeds.Select(feed => $"{feed.Text("title")} in {feed.Items("categories").Single().Text("label")}")
        );
    }
}
