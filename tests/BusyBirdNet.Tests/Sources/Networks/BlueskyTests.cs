using System.Text.Json;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Tests.Sources.Contract;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

public class BlueskyTests : FakeClockTest
{
    private const string Uri = "at://did:plc:a/app.bsky.feed.post/1";
    private const string Images =
        """{"$type":"app.bsky.embed.images#view","images":[{"thumb":"https://c.example/t","fullsize":"https://c.example/f","alt":"Owl"}]}""";

    private string[] Calls => [.. Site.Requests.Select(request => request.Path.Split('.')[^1])];

    [Fact]
    public void Facets_count_bytes_and_one_that_splits_a_character_loses_only_its_place()
    {
        var status = Map(
            """
            "record":{"text":"🦉é @bo.example #鳥 d.example/lo...","facets":[
              {"index":{"byteStart":7,"byteEnd":18},"features":[{"$type":"app.bsky.richtext.facet#mention","did":"did:plc:b"}]},
              {"index":{"byteStart":19,"byteEnd":23},"features":[{"$type":"app.bsky.richtext.facet#tag","tag":"鳥"}]},
              {"index":{"byteStart":24,"byteEnd":39},"features":[{"$type":"app.bsky.richtext.facet#link","uri":"https://d.example/long"}]},
              {"index":{"byteStart":1,"byteEnd":4},"features":[{"$type":"app.bsky.richtext.facet#link","uri":"https://e.example/"}]}]}
            """
        )[0];

        Assert.Equal(
            ["@bo.example", "#鳥", "d.example/lo...", ""],
            [.. status.Covered("user_mentions"), .. status.Covered("hashtags"), .. status.Covered("urls")]
        );
        Assert.Equal(
            "did:plc:b | https://d.example/long | https://bsky.app/profile/did:plc:a/post/1",
            status.At("entities.user_mentions.0.id", "entities.urls.0.url", "busybird.status_permalink")
        );
    }

    [Theory]
    [InlineData(Images, "extended_entities.media.0.preview_url", "https://c.example/t")]
    [InlineData(
        """{"$type":"app.bsky.embed.gallery#view","items":[{"fullsize":"https://c.example/f"}]}""",
        "extended_entities.media.0.media_url",
        "https://c.example/f"
    )]
    [InlineData(
        """{"$type":"app.bsky.embed.video#view","playlist":"https://c.example/v.m3u8","thumbnail":"https://c.example/t"}""",
        "extended_entities.media.0.type",
        "video"
    )]
    [InlineData(
        """{"$type":"app.bsky.embed.external#view","external":{"uri":"https://c.example/","title":"C"}}""",
        "entities.urls.0.url",
        "https://c.example/"
    )]
    [InlineData(
        $$$"""{"$type":"app.bsky.embed.record#view","record":{"uri":"{{{Uri}}}","value":{"text":"q"},"embeds":[{{{Images}}}]}}""",
        "quoted_status.extended_entities.media.0.ext_alt_text",
        "Owl"
    )]
    [InlineData(
        $$$"""{"$type":"app.bsky.embed.recordWithMedia#view","record":{"record":{"value":{"text":"q"},"uri":"{{{Uri}}}"}},"media":{{{Images}}}}""",
        "quoted_status.text",
        "q"
    )]
    [InlineData(
        $$$"""{"$type":"app.bsky.embed.record#view","record":{"uri":"{{{Uri}}}","blocked":true}}""",
        "busybird.card.title",
        "The quoted post is not available"
    )]
    [InlineData("""{"$type":"app.bsky.embed.hologram#view"}""", "text", "x")]
    public void Embeds_become_media_cards_and_quotes(string embed, string path, string expected) =>
        Assert.Equal(expected, Map($$""" "record":{"text":"x"},"embed":{{embed}} """)[0].At(path));

    [Theory]
    [InlineData("""{"val":"porn"}""", "True |  | public")]
    [InlineData("""{"val":"porn"},{"val":"porn","neg":true},{"val":"!warn"}""", " | Content warning | public")]
    [InlineData("""{"val":"!no-unauthenticated"}""", " |  | private")]
    [InlineData("""{"val":"!hide"}""", null)]
    public void Labels_fold_or_withhold_a_post(string labels, string? expected)
    {
        var shown = Map($""" "labels":[{labels}] """)
            .Select(status => status.At("possibly_sensitive", "busybird.warning", "busybird.visibility"))
            .SingleOrDefault();

        Assert.Equal(expected, shown);
    }

    [Fact]
    public void A_repost_is_a_status_of_its_own_and_a_reply_keeps_what_answering_needs()
    {
        var repost = Map(
            """ "record":{"reply":{"root":{"uri":"at://r","cid":"rc"},"parent":{"uri":"at://p"}}} """,
            """ ,"reason":{"$type":"app.bsky.feed.defs#reasonRepost","by":{"did":"did:plc:c","handle":"cy.example"},"indexedAt":"2026-01-02T00:00:00Z"} """
        )[0];

        Assert.Equal(
            $"bluesky:did:plc:c:repost:{Uri} | Fri Jan 02 00:00:00 +0000 2026 | cy.example"
                + " | bluesky:at://p | at://r | rc",
            repost.At(
                "id",
                "created_at",
                "user.screen_name",
                "retweeted_status.in_reply_to_status_id",
                "retweeted_status.busybird.original.root.uri",
                "retweeted_status.busybird.original.root.cid"
            )
        );
    }

    [Fact]
    public async Task A_session_outlives_a_restart_is_refreshed_and_is_opened_again_only_when_that_fails()
    {
        var network = new BlueskyStandIn { Count = 1 };
        var source = await AddAsync(network.Open(Site));
        await RefreshAsync(source);
        await RestartAsync();
        network.Token += "0";
        await RefreshAsync(source);
        Assert.Equal(
            ["createSession", "getTimeline", "getTimeline", "refreshSession", "getTimeline"],
            Calls.Where(call => call != "getPreferences").Take(5)
        );

        network.Token = "hunter2-later";
        network.RefreshWorks = false;
        await RefreshAsync(source);
        Assert.Equal(2, Calls.Count(call => call == "createSession"));

        network.Token = "hunter2-last";
        network.Password = "changed";
        Assert.True((await FailureOf(source)).NeedsLogin);
        await ChangeAsync(source, network.NewLogin());
        network.Count++;
        Assert.Equal(1, await RefreshAsync(source));
    }

    [Fact]
    public async Task Tokens_go_to_the_accounts_own_server_but_a_public_one_cannot_name_a_private_one()
    {
        await using var outside = await StandInSite.StartAsync(StandInSite.PublicHost);
        await using var inside = await StandInSite.StartAsync();
        outside.Serve("/xrpc/app.bsky.feed.getTimeline", """{"feed":[]}""");
        await RefreshAsync(await AddAsync(new BlueskyStandIn { Pds = outside.Url("") }.Open(Site)));
        Assert.Equal("Bearer hunter2-0", outside.Requests[^1].Headers["Authorization"]);

        var leadsInside = await AddAsync(new BlueskyStandIn { Pds = inside.Url("") }.Open(outside));
        var failure = await FailureOf(leadsInside);
        Assert.Contains("AllowPrivate", failure.Message);
        Assert.Empty(inside.Requests);
    }

    [Fact]
    public async Task A_password_does_not_follow_a_redirect()
    {
        await using var other = await StandInSite.StartAsync();
        var source = await AddAsync(new BlueskyStandIn().Open(Site));
        Site.Redirect("/xrpc/com.atproto.server.createSession", other.Url("/login"));

        Assert.Contains("login is not sent", (await FailureOf(source)).Message);
        Assert.Empty(other.Requests);
    }

    [Fact]
    public async Task A_custom_feed_is_found_from_its_page_and_read_until_a_known_post_whatever_its_order()
    {
        static object Item(int n) => new { post = new { uri = $"at://a/p/{n}", indexedAt = $"20{n}-01-01T00:00:00Z" } };
        int[] order = [15];
        Site.Serve("/xrpc/app.bsky.feed.getFeedGenerator", """{"view":{"displayName":"Night birds"}}""");
        Site.Serve("/xrpc/com.atproto.identity.resolveHandle", """{"did":"did:plc:a"}""");
        Site.Serve("/xrpc/app.bsky.feed.getFeed", context =>
        {
            var at = int.Parse(context.Request.Query["cursor"].FirstOrDefault() ?? "0", null);
            var page = new { feed = new[] { Item(order[at]) }, cursor = $"{at + 1}" };
            return JsonSerializer.SerializeAsync(context.Response.Body, page);
        });
        var settings = new SourceSettings
        {
            Type = "bluesky",
            Url = Site.Url("/"),
            Stream = "feed",
            Feed = "https://bsky.app/profile/a.example/feed/owls",
        };
        var source = await AddAsync(settings);
        await RefreshAsync(source);

        order = [11, 20, 12, 15, 13];

        Assert.Equal(3, await RefreshAsync(source));
        Assert.Contains("feed=at%3A%2F%2Fdid%3Aplc%3Aa%2Fapp.bsky.feed.generator%2Fowls", Site.Requests[^1].Query);
        Assert.Single(Calls, "resolveHandle");
        Assert.Equal("Night birds · Bluesky", Catalog.Find(source.Id)!.FetchedTitle);
    }

    [Fact]
    public async Task A_user_is_read_by_DID_and_named_by_the_handle_of_the_day()
    {
        Site.Serve("/xrpc/app.bsky.actor.getProfile", """{"did":"did:plc:a","handle":"old.example"}""");
        Site.Serve("/xrpc/app.bsky.feed.getAuthorFeed", """{"feed":[]}""");
        var source = await AddAsync(
            new()
            {
                Type = "bluesky",
                Url = Site.Url("/"),
                Stream = "user",
                User = "old.example",
            }
        );
        await RefreshAsync(source);
        await RefreshAsync(source);

        Site.Serve("/xrpc/app.bsky.actor.getProfile", """{"did":"did:plc:a","handle":"new.example"}""");
        Time.Advance(TimeSpan.FromDays(1));
        await RefreshAsync(source);

        Assert.Equal(2, Calls.Count(call => call == "getProfile"));
        Assert.All(Site.Requests.Skip(1), request => Assert.Contains("actor=did%3Aplc%3Aa", request.Query));
        Assert.Equal("@new.example · Bluesky", Catalog.Find(source.Id)!.FetchedTitle);
    }

    [Fact]
    public async Task Deleting_the_only_post_is_no_gap()
    {
        var network = new BlueskyStandIn { Count = 1, Memory = 1 };
        var source = await AddAsync(network.Open(Site));
        await RefreshAsync(source);

        network.Count = 10;
        await RefreshAsync(source);

        Assert.Null(Health(source).Gap);
        Assert.Equal(["post 10", "post 1"], Texts());
    }

    [Fact]
    public async Task Notifications_are_posts_or_say_what_happened_and_wait_for_the_accounts_filters()
    {
        const string Preferences = "/xrpc/app.bsky.actor.getPreferences";
        const string Reply = "at://did:plc:b/app.bsky.feed.post/2";
        Site.Serve(
            "/xrpc/app.bsky.notification.listNotifications",
            $$$"""
            {"notifications":[
              {"uri":"{{{Reply}}}","reason":"reply","record":{"text":"Not indexed"},"indexedAt":"2026-01-03T00:00:00Z"},
              {"uri":"{{{Reply}}}0","reason":"mention","labels":[{"src":"did:plc:l","val":"rude"}]},
              {"uri":"at://b/like/1","reason":"like","record":{"subject":{"uri":"{{{Uri}}}"}},
               "indexedAt":"2026-01-02T00:00:00Z"}]}
            """
        );
        Site.Serve(
            "/xrpc/app.bsky.feed.getPosts",
            $$"""{"posts":[{"uri":"{{Uri}}","record":{"text":"Mine"},"likeCount":3}]}"""
        );
        Site.Serve(
            "/xrpc/app.bsky.labeler.getServices",
            """
            {"views":[{"creator":{"did":"did:plc:l"},
              "policies":{"labelValueDefinitions":[{"identifier":"rude","defaultSetting":"hide"}]}}]}
            """
        );
        var source = await AddAsync(new BlueskyStandIn().Open(Site) with { Stream = "notifications" });
        Site.Fail(Preferences, 500);
        await FailureOf(source);

        Site.Serve(
            Preferences,
            """{"preferences":[{"$type":"app.bsky.actor.defs#labelersPref","labelers":[{"did":"did:plc:l"}]}]}"""
        );
        await RefreshAsync(source);
        Assert.Equal(0, await RefreshAsync(source));

        Assert.Equal(
            [$"bluesky:{Reply} | Not indexed | ", "bluesky:notification:like:at://b/like/1 | Liked your post. | 3"],
            Statuses().Select(status => status.At("id", "text", "quoted_status.favorite_count"))
        );
        Assert.Single(Calls, "getPosts");
        Assert.EndsWith(";redact, did:plc:l", Site.Requests[^1].Headers["atproto-accept-labelers"]);
    }

    private static JsonElement[] Map(string post, string item = "") =>
        new BlueskyMapper(Origin("bluesky"), loggedIn: true)
            .List([JsonElement.Parse($$"""{"post":{"uri":"{{Uri}}",{{post}} } {{item}} }""")])
            .Built();
}
