using System.Text.Json;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.AppNet;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

public class AppNetTests : FakeClockTest
{
    [Theory]
    [InlineData(
        "appnet",
        """ "text":"🦉 @bo #a here [d.example]","entities":{"mentions":[{"name":"bo","pos":2,"len":3}],"hashtags":[{"name":"a","pos":6,"len":2}],"links":[{"url":"https://d.example/","pos":9,"len":4}]} """
    )]
    [InlineData(
        "pnut",
        """ "content":{"text":"🦉 @bo #a here [d.example]","entities":{"mentions":[{"text":"bo","pos":2,"len":3}],"tags":[{"text":"a","pos":6,"len":2}],"links":[{"link":"https://d.example/","pos":9,"len":4}]}} """
    )]
    public void Entities_count_code_points_and_a_reposts_original_may_have_no_user(string type, string body)
    {
        var repost = Assert.Single(
            Map(type, $$"""{"id":"2","user":{"username":"cy"},"repost_of":{"id":"1","reply_to":"0",{{body}} } }""")
        );
        var status = repost.GetProperty("retweeted_status");

        Assert.Equal(
            ["@bo", "#a", "here"],
            [.. status.Covered("user_mentions"), .. status.Covered("hashtags"), .. status.Covered("urls")]
        );
        Assert.Equal(
            $"cy |  | {type}:birds.example:0",
            repost.At("user.screen_name", "retweeted_status.user", "retweeted_status.in_reply_to_status_id")
        );
    }

    [Theory]
    [InlineData("appnet", """{"id":"1","num_replies":3,"num_reposts":2,"num_stars":1}""")]
    [InlineData("pnut", """{"id":"1","counts":{"replies":3,"reposts":2,"bookmarks":1}}""")]
    public void Counts_are_kept(string type, string post) =>
        Assert.Equal("3 | 2 | 1", Assert.Single(Map(type, post)).At("reply_count", "retweet_count", "favorite_count"));

    [Theory]
    [InlineData(
        """ "annotations":[{"type":"net.app.core.geo","value":{"coordinates":[102.0,0.5]}}] """,
        "[102,0.5] |  | "
    )]
    [InlineData(
        """ "annotations":[{"type":"net.app.core.checkin","value":{"name":"Hide","locality":"Marsh","latitude":1,"longitude":2}}] """,
        "[2,1] | Hide, Marsh | "
    )]
    [InlineData(
        """ "raw":{"io.pnut.core.oembed":[{"type":"photo","url":"https://a.example/p"}],"io.pnut.core.geolocation":[{"latitude":91,"longitude":2}]} """,
        " |  | https://a.example/p"
    )]
    public void Annotations_give_places_and_pictures(string notes, string expected)
    {
        var status = Map("pnut", $$"""{"id":"1",{{notes}} }""")[0];

        Assert.Equal(
            expected,
            status.At("coordinates.coordinates", "place.full_name", "extended_entities.media.0.media_url")
        );
    }

    [Fact]
    public void Deleted_and_machine_only_posts_are_left_out()
    {
        var posts =
            """{"id":"1","machine_only":true},{"id":"2","is_deleted":true},{"id":"3","deleted":true},{"id":"4","repost_of":{"is_deleted":true}}""";

        Assert.Empty(Map("appnet", posts));
    }

    [Theory]
    [InlineData("appnet", "global", null, "/posts/stream/global")]
    [InlineData("pnut", "global", null, "/posts/streams/global")]
    [InlineData("appnet", "tag", "#a", "/posts/tag/a")]
    [InlineData("pnut", "tag", "a", "/posts/tags/a")]
    [InlineData("pnut", "mentions", null, "/users/me/mentions")]
    [InlineData("pnut", "user", "ann", "/users/@ann/posts")]
    public async Task Each_stream_is_asked_for_at_its_address(string type, string stream, string? value, string path)
    {
        Site.Serve(path, """{"meta":{"code":200},"data":[{"id":"1"}]}""");
        var settings = new SourceSettings
        {
            Type = type,
            Url = Site.Url("/"),
            Stream = stream,
            Tag = stream == "tag" ? value : null,
            User = stream == "tag" ? null : value,
        };

        Assert.Equal(1, (await Poller.PreviewAsync(settings, CancellationToken.None)).Count);
    }

    private static JsonElement[] Map(string type, string posts) =>
        new AppNetMapper(Server, Origin(type)).List(JsonElement.Parse($"[{posts}]").EnumerateArray()).Built();
}
