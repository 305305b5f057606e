using System.Net;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Sources.Networks;
using NodaTime;

namespace BusyBirdNet.Tests.Exchange;

public sealed class JsonImportTests(ImportServer shared) : ImportTest(shared)
{
    private const string Everyone = "https://www.w3.org/ns/activitystreams#Public";
    private const string Wren = "https://m.example/users/wren";

    internal const string Feedbin = """
        [{"id":7,"title":"Story 1","author":"Wren","content":"<p>Some words.</p>","url":"https://example.org/1",
          "published":"2026-09-01T10:00:01.000000Z","created_at":"2026-09-02T00:00:00.000000Z"}]
        """;

    internal const string Miniflux = """
        {"total":1,"entries":[{"id":7,"hash":"f3","status":"read","starred":true,"title":"Story 1","author":"Wren",
          "url":"https://example.org/1","content":"<p>Some words.</p>","published_at":"2026-09-01T10:00:01Z",
          "created_at":"2026-09-02T00:00:00Z","enclosures":[{"url":"https://example.org/1.mp3","mime_type":"audio/mpeg"}],
          "feed":{"title":"Harbour News","feed_url":"https://example.org/f","username":"ann","password":"hunter2"}}]}
        """;

    [Theory]
    [InlineData("", "Harbour News", 2)]
    [InlineData(Feedbin, "example.org", 1)]
    [InlineData(Miniflux, "Harbour News", 1)]
    public async Task Starred_articles_arrive_whole_and_once_whatever_the_rules(string file, string feed, int count)
    {
        file = file.Length > 0 ? file : Sample("starred.json");
        (await Api.PutAsync("api/timelines/home", """{"rules":[{"when":"story","drop":true}]}""")).EnsureSuccess();

        Assert.Equal((count, 0), ((await ImportAsync(file)).Count, (await ImportAsync(file)).Count));

        var status = (await StatusesAsync())[^1];
        Assert.True(status.Field("busybird").Field("starred").GetBoolean());
        Assert.Equal(
            $"Story 1 | <p>Some words.</p> | https://example.org/1 | Wren | Tue Sep 01 10:00:01 +0000 2026 | {feed}",
            status.At(
                "busybird.title",
                "busybird.html",
                "busybird.status_permalink",
                "user.name",
                "created_at",
                "busybird.source.name"
            )
        );
    }

    [Fact]
    public async Task An_article_of_a_feed_with_a_login_is_private_and_keeps_its_enclosure_but_not_the_login()
    {
        await ImportAsync(Miniflux);

        var status = Assert.Single(await StatusesAsync());
        Assert.Equal("private | Tue Sep 01 10:00:01 +0000 2026", status.At("busybird.visibility", "busybird.acked_at"));
        Assert.Equal("audio/mpeg", Assert.Single(status.Field("busybird").Items("attachments")).Text("type"));
        Assert.DoesNotContain("hunter2", status.GetRawText());
    }

    [Fact]
    public async Task FreshRss_articles_keep_their_state_and_polling_does_not_bring_them_again()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = site.Serve("/f", "<rss><channel><item><guid>a</guid><title>Q&amp;A</title></item></channel></rss>");
        string Item(string guid, string categories) =>
            $$$"""
                {"id":"tag:{{{guid}}}","guid":"{{{guid}}}","title":"Q&amp;A","author":";Wren","published":1700000000,
                 "content":{"content":"<p>{{{guid}}}</p>"},"categories":[{{{categories}}}],"origin":{"feedUrl":"{{{feed}}}"}}
                """;
        var starred = Item("a", """ "user/-/state/com.google/read","user/-/state/com.google/starred" """);
        var labelled = Item("b", """ "user/-/state/com.google/unread","user/-/label/Later" """);

        await ImportAsync($$"""{"id":"user/ann/state/org.freshrss/starred","items":[{{starred}},{{labelled}}]}""");

        var statuses = (await StatusesAsync()).ConvertAll(status => status.Field("busybird"));
        Assert.Equal([false, true], statuses.Select(busybird => !busybird.Field("starred").IsAbsent()));
        Assert.Equal([false, true], statuses.Select(busybird => !busybird.Field("acked_at").IsAbsent()));
        Assert.Equal(("Q&A", "Later"), (statuses[0].Text("title"), statuses[0].Items("tags").Single().Text()));

        var source = await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{feed}}","paused":true}""");
        Assert.Equal(0, (await Api.PostAsync($"api/sources/{source.Json.Text("id")}/refresh")).Count);
    }

    [Theory]
    [InlineData("outbox.json", "An owl on the quay. | wren | mastodon:example.org:1")]
    [InlineData(
        "context.json",
        "The north one. | finch | mastodon:example.org:103",
        "Which quay? | wren | mastodon:example.org:101"
    )]
    public async Task An_outbox_and_a_saved_thread_give_their_posts(string file, params string[] posts)
    {
        await ImportAsync(Sample(file));

        Assert.Equal(posts, (await StatusesAsync()).Select(status => status.At("text", "user.screen_name", "id")));
        Assert.Equal(0, (await ImportAsync(Sample(file))).Count);
    }

    [Theory]
    [InlineData($"""  "to":["{Everyone}"],"cc":["{Wren}/followers"] """, "public")]
    [InlineData("""  "to":"as:Public" """, "public")]
    [InlineData($"""  "to":["{Wren}/followers"],"cc":["{Everyone}"] """, "unlisted")]
    [InlineData($"""  "to":["{Wren}/followers"],"cc":[] """, "private")]
    [InlineData("""  "to":["https://m.example/users/finch"] """, "direct")]
    [InlineData("""  "to":[] """, "private")]
    public async Task A_post_of_an_outbox_keeps_its_audience(string audience, string visibility)
    {
        await ImportAsync(Outbox(Create(audience)));
        Assert.Equal(visibility, Assert.Single(await StatusesAsync()).At("busybird.visibility"));
    }

    [Fact]
    public async Task An_outbox_keeps_warnings_replies_and_pictures_and_says_what_it_left_out()
    {
        var post = Create(
            """
            "summary":"Spiders","sensitive":true,"inReplyTo":"https://m.example/users/finch/statuses/4",
            "attachment":[{"type":"Document","mediaType":"image/png","url":"media_attachments/1.png","name":"A web"}]
            """
        );
        const string Boost =
            $$"""{"id":"{{Wren}}/statuses/6/activity","type":"Announce","object":"https://b.example/1"}""";

        var reply = await ImportAsync(Outbox(Boost, post, Boost, """{"id":"like-1","type":"Like"}"""));

        var status = Assert.Single(await StatusesAsync());
        var picture = Assert.Single(status.Field("extended_entities").Items("media"));
        Assert.Equal("Spiders | mastodon:m.example:4", status.At("busybird.warning", "in_reply_to_status_id"));
        Assert.Equal(
            "https://m.example/system/media_attachments/1.png | A web",
            picture.At("media_url", "ext_alt_text")
        );
        Assert.Collection(
            ProblemsOf(reply),
            problem => Assert.StartsWith("Boosts were left out", problem),
            problem => Assert.StartsWith("Attached files", problem),
            problem => Assert.StartsWith("The entry 'like-1'", problem)
        );
    }

    [Fact]
    public async Task A_saved_list_of_accounts_is_refused()
    {
        (await ImportAsync(Sample("accounts.json"))).AssertRefused(HttpStatusCode.BadRequest, "holds no posts");
        Assert.Empty(await StatusesAsync());
    }

    [Theory]
    [InlineData("""{"id":"a"}""", "keys 'id'")]
    [InlineData("{}", "an empty object")]
    [InlineData("[1,2]", "no posts")]
    [InlineData("""[{"id":1,"name":"Lamp","created_at":"yesterday","user":{"id":2}}]""", "keys 'id', 'name'")]
    [InlineData("""[{"id":1,"id_str":"1","screen_name":"wren"}]""", "describes accounts")]
    [InlineData("""[{"id":"1","username":"wren","account":{"acct":"wren"}}]""", "no posts")]
    [InlineData("""{"id":"cart","title":"Cart","items":[{"id":1,"price":2}]}""", "keys 'id', 'title'")]
    [InlineData(
        """{"id":"likes.json","type":"OrderedCollection","orderedItems":["https://m.example/1"]}""",
        "only addresses"
    )]
    [InlineData("""{"type":"OrderedCollection","totalItems":9,"first":"https://m.example/1"}""", "links to its pages")]
    public async Task Json_that_would_make_blank_cards_is_refused(string file, string cause)
    {
        (await ImportAsync(file)).AssertRefused(HttpStatusCode.BadRequest, cause);
        Assert.Empty(await StatusesAsync());
    }

    [Theory]
    [InlineData("""{"id":"a","busybird":{"title":"Owls"}}""", 1)]
    [InlineData("""{"id":"a","retweeted_status":{"text":"Owls"}}""", 1)]
    [InlineData("""{"id":"a","entities":{"media":[{"media_url":"https://a.example/1.png"}]}}""", 1)]
    [InlineData("""{"id":"c","last_status":{"id":"1","content":"Hoo","account":{"acct":"wren"}}}""", 1)]
    [InlineData("""{"id":"user/-/state/com.google/starred","title":"Starred","items":[]}""", 0)]
    [InlineData("""{"id":"outbox.json","type":"OrderedCollection","totalItems":0,"orderedItems":[]}""", 0)]
    [InlineData("""{"ancestors":[],"descendants":[]}""", 0)]
    public async Task What_has_no_text_of_its_own_is_still_understood(string file, int count) =>
        Assert.Equal($$"""{"error":null,"count":{{count}}}""", (await ImportAsync(file)).Text);

    [Fact]
    public async Task Of_a_mixed_file_the_statuses_are_stored_and_the_rest_are_named()
    {
        var reply = await ImportAsync("""[{"id":"lamp","price":2},{"id":"a","text":"Hoo"},null]""");

        Assert.Equal(["a"], await Api.IdsAsync());
        Assert.Equal(["The entry 'lamp'", "Entry 3"], ProblemsOf(reply).Select(problem => problem.Split(" is ")[0]));
    }

    [Fact]
    public async Task Posting_still_takes_any_object_and_an_empty_date_counts_as_missing()
    {
        var before = DateTimeOffset.UtcNow.AddSeconds(-1);
        Assert.Equal(1, await Api.AddAsync("""{"id":"a","created_at":"","busybird":{"acked_at":""}}"""));

        var createdAt = StatusTime.Read(Assert.Single(await StatusesAsync()).Field("created_at"), DateTimeZone.Utc);
        Assert.True(createdAt >= before);
        Assert.Equal(["a"], await Api.IdsAsync("ack_state=unacked"));
    }

    [Theory]
    [InlineData(""" "id":12 """, "12")]
    [InlineData(""" "id":"a","busybird":{"original":{"id":"34"}} """, "34")]
    [InlineData(""" "id":"12a" """, null)]
    [InlineData(""" "id":"a","busybird":{"original":{"id":"34"},"source":{"type":"feed"}} """, null)]
    [InlineData(""" "id":12,"busybird":{"status_permalink":"https://a.example/"} """, null)]
    public async Task A_posted_status_with_a_numeric_id_links_to_its_tweet(string members, string? tweet)
    {
        await Api.AddAsync($$"""{"user":{"screen_name":"wren"},{{members}}}""");

        var card = await Api.GetAsync("timelines/home/statuses.html");
        var link = Regex.Match(card.Ok.Text, @"href=""https://twitter\.com/wren/status/(\w+)""");
        Assert.Equal(tweet, link.Success ? link.Groups[1].Value : null);
    }

    private static string Outbox(params string[] activities) =>
        $$"""{"id":"outbox.json","type":"OrderedCollection","orderedItems":[{{string.Join(',', activities)}}]}""";

    private static string Create(string members) =>
        $$$"""{"type":"Create","object":{"id":"{{{Wren}}}/statuses/5","type":"Note","content":"Hoo",{{{members}}}}}""";
}
