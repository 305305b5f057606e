using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Mastodon;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

public class MastodonTests : FakeClockTest
{
    private const string Toot = """
        {"id":"9","created_at":"2026-01-02T03:04:05.000Z","url":"https://b.example/@ann/9","uri":"https://b.example/s/9","language":"en","visibility":"unlisted",
         "in_reply_to_id":"8","in_reply_to_account_id":"2","spoiler_text":"Owls","sensitive":true,
         "content":"<p>🦉 <a href='https://c.example/@bo'>@<span>bo</span></a> <a href='https://b.example/tags/x'>#<span>X</span></a> <a href='https://d.example/'>d.example</a><script>1</script></p>",
         "account":{"id":"1","acct":"ann@b.example","display_name":"Ann :o:","avatar":"https://b.example/a.png","url":"https://b.example/@ann","emojis":[{"shortcode":"o","url":"https://b.example/o.png"}]},
         "mentions":[{"id":"2","acct":"bo@c.example","url":"https://c.example/@bo"}],"tags":[{"name":"x"},{"name":"hidden"}],"card":{"url":"https://e.example/","title":"E"},
         "media_attachments":[{"type":"image","url":"https://b.example/i","description":"An owl"},{"type":"audio","url":"https://b.example/s.mp3"}],
         "poll":{"options":[{"title":"Yes","votes_count":null}],"voters_count":3,"expired":false}}
        """;

    [Fact]
    public void A_status_fills_the_whole_shape() =>
        AssertJson(
            """
            {"id":"mastodon:birds.example:9","created_at":"Fri Jan 02 03:04:05 +0000 2026","text":"🦉 @bo #X d.example","lang":"en",
             "user":{"id":"1","screen_name":"ann@b.example","name":"Ann :o:","profile_image_url":"https://b.example/a.png"},
             "entities":{"urls":[{"url":"https://d.example/","expanded_url":"https://d.example/","display_url":"d.example","indices":[9,18]},
                                 {"url":"https://e.example/","expanded_url":"https://e.example/","display_url":"https://e.example/"}],
                         "hashtags":[{"text":"X","url":"https://b.example/tags/x","indices":[6,8]},{"text":"hidden"}],
                         "user_mentions":[{"screen_name":"bo@c.example","id":"2","url":"https://c.example/@bo","indices":[2,5]}]},
             "extended_entities":{"media":[{"type":"photo","media_url":"https://b.example/i","ext_alt_text":"An owl"}]},
             "possibly_sensitive":true,"in_reply_to_status_id":"mastodon:birds.example:8","in_reply_to_screen_name":"bo@c.example",
             "busybird":{"level":1,"warning":"Owls","tags":["hidden"],"attachments":[{"url":"https://b.example/s.mp3","type":"audio/mpeg"}],
               "html":"<p>🦉 <a href=\"https://c.example/@bo\" target=\"_blank\" rel=\"noopener noreferrer\">@<span>bo</span></a> <a href=\"https://b.example/tags/x\" target=\"_blank\" rel=\"noopener noreferrer\">#<span>X</span></a> <a href=\"https://d.example/\" target=\"_blank\" rel=\"noopener noreferrer\">d.example</a></p>",
               "status_permalink":"https://b.example/@ann/9","user_permalink":"https://b.example/@ann","reply_permalink":"https://birds.example/@bo@c.example/8",
               "card":{"url":"https://e.example/","title":"E"},"poll":{"options":[{"title":"Yes"}],"voters":3,"multiple":false,"expired":false},
               "emojis":[{"shortcode":"o","url":"https://b.example/o.png"}],"source":{"id":"s","name":"Birds","type":"mastodon"},
               "original":{"id":"9","uri":"https://b.example/s/9","server":"https://birds.example/","in_reply_to_id":"8"},"visibility":"unlisted"}}
            """,
            Map(Toot)
        );

    [Fact]
    public void A_boost_holds_the_whole_original()
    {
        var boost = Map($$"""{"id":10,"account":{"acct":"cy"},"reblog":{{Toot}}}""");

        Assert.Equal(
            "mastodon:birds.example:10 | cy | RT @ann@b.example: 🦉 @bo #X d.example | Owls | https://b.example/@ann/9",
            boost.At(
                "id",
                "user.screen_name",
                "text",
                "retweeted_status.busybird.warning",
                "retweeted_status.busybird.status_permalink"
            )
        );
    }

    [Theory]
    [InlineData("accepted", "Look | mastodon:birds.example:9")]
    [InlineData("revoked", "Look RE: there | ")]
    public void A_quote_is_shown_only_when_accepted_and_then_replaces_its_link(string state, string expected)
    {
        var status = Map(
            $$$"""{"id":"10","content":"Look <span class='quote-inline'>RE: there</span>","quote":{"state":"{{{state}}}","quoted_status":{{{Toot}}}}}"""
        );

        Assert.Equal(expected, status.At("text", "quoted_status.id"));
    }

    [Theory]
    [InlineData("mention", "mastodon:birds.example:9 | 🦉 @bo #X d.example |  | unlisted")]
    [InlineData(
        "favourite",
        "mastodon:birds.example:notification:9 | Favourited your post. | mastodon:birds.example:9 | direct"
    )]
    [InlineData(
        "admin.sign_up",
        "mastodon:birds.example:notification:9 | Notification: admin.sign up. | mastodon:birds.example:9 | direct"
    )]
    public void A_notification_is_the_post_or_says_what_happened_to_it(string type, string expected)
    {
        var status = Map($$"""{"id":"9","type":"{{type}}","account":{"acct":"cy"},"status":{{Toot}}}""");

        Assert.Equal(expected, status.At("id", "text", "quoted_status.id", "busybird.visibility"));
    }

    [Theory]
    [InlineData("local", null, "/api/v1/timelines/public?limit=40&local=true")]
    [InlineData("notifications", null, "/api/v1/notifications?limit=40")]
    [InlineData("list", "friends", "/api/v1/timelines/list/6?limit=40")]
    public async Task Each_stream_is_asked_for_at_its_address(string stream, string? list, string expected)
    {
        Site.Serve("/api/v1/lists", """[{"id":"5","title":"Work"},{"id":"6","title":"Friends"}]""");
        Site.Serve(expected.Split('?')[0], "[]");

        var settings = new SourceSettings
        {
            Type = "mastodon",
            Url = Site.Url(""),
            Stream = stream,
            List = list,
        };
        await RefreshAsync(await AddAsync(settings));

        Assert.Equal(expected, Site.Requests[^1].Path + Site.Requests[^1].Query);
    }

    [Fact]
    public async Task A_post_in_two_streams_of_one_server_is_one_status()
    {
        Site.Serve("/api/v1/timelines/home", $"[{Toot}]");
        Site.Serve("/api/v1/timelines/tag/x", $"[{Toot}]");
        var home = new SourceSettings
        {
            Type = "mastodon",
            Url = Site.Url("/"),
            Token = "t",
        };

        var fromHome = await RefreshAsync(await AddAsync(home));
        var fromTag = await RefreshAsync(await AddAsync(home with { Stream = "tag", Tag = "x" }));
        Assert.Equal((1, 0), (fromHome, fromTag));

        var unnamed = await Assert.ThrowsAsync<RefusedException>(() => AddAsync(home with { Token = "other" }));
        Assert.Contains("a Name of its own", unnamed.Message);
        Assert.Equal("Work", (await AddAsync(home with { Token = "other", Name = "Work" })).Title);
    }

    private static JsonElement Map(string status) =>
        Assert.Single(new MastodonMapper(Server, Origin("mastodon")).List(JsonElement.Parse($"[{status}]")).Built());
}
