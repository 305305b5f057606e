using System.Net;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Sources.Networks;

namespace BusyBirdNet.Tests.Sending;

public sealed class FriendicaTests : SendingTest
{
    private static readonly string Gif = Convert.ToBase64String("GIF89a"u8);

    [Fact]
    public async Task A_boosted_post_is_its_writers_and_each_action_takes_the_route_that_Friendica_has()
    {
        var friendica = new StandInFriendica(await NetworkAsync());
        await FollowAsync(friendica.Source());
        var status = (await Api.GetAsync("timelines/home/statuses.json")).Json.Items("statuses").Single();

        await DoAsync(
            friendica.PostId,
            "repost",
            "unrepost",
            "follow",
            "unfollow",
            "mute",
            "unmute",
            "block",
            "unblock"
        );
        await DoAsync(friendica.PostId, "delete");

        Assert.Equal(
            "wren | 4 | 1 | 2",
            status.At("user.screen_name", "reply_count", "retweet_count", "favorite_count")
        );
        var video = Assert.Single(status.Field("extended_entities").Items("media"));
        Assert.Equal(
            "https://a.example/still | https://a.example/v.mp4",
            video.At("media_url", "video_info.variants.0.url")
        );
        Assert.Equal("audio/mpeg", status.At("busybird.attachments.0.type"));
        Assert.Equal(
            [
                "POST /api/statuses/retweet/20.json",
                "POST /api/v1/statuses/20/unreblog",
                "POST /api/v1/accounts/2/follow",
                "POST /api/v1/accounts/2/unfollow",
                "POST /api/v1/accounts/2/mute",
                "POST /api/v1/accounts/2/unmute",
                "POST /api/v1/accounts/2/block",
                "POST /api/v1/accounts/2/unblock",
                "POST /api/statuses/destroy/20.json id=20",
            ],
            friendica.Api.WrittenLines
        );
    }

    [Fact]
    public async Task In_XML_its_own_fields_are_in_a_namespace()
    {
        var api = await NetworkAsync();
        api.On(
            "GET /api/statuses/public_timeline.xml",
            """
            <statuses xmlns:friendica="http://friendi.ca/schema/api/1/"><status>
              <id>20</id><text>Terns</text><user><screen_name>birders</screen_name></user>
              <friendica:author><screen_name>wren</screen_name></friendica:author>
              <friendica:private>true</friendica:private>
            </status></statuses>
            """
        );

        await FollowAsync(
            new
            {
                url = api.Url("/api/statuses/public_timeline.xml"),
                type = "twitter",
                paused = true,
            }
        );

        var status = (await Api.GetAsync("timelines/home/statuses.json")).Json.Items("statuses").Single();
        Assert.Equal("wren | private", status.At("user.screen_name", "busybird.visibility"));
    }

    [Fact]
    public async Task No_direct_message_is_lost_between_two_pages()
    {
        var friendica = new StandInFriendica(await NetworkAsync());
        var source = await FollowAsync(friendica.Source("direct"));
        friendica.MessageCount += 250;

        Assert.Equal(250, (await Api.PostAsync($"api/sources/{source}/refresh")).Count);
    }

    [Fact]
    public async Task A_direct_message_goes_to_one_user_and_its_answer_is_never_a_post()
    {
        var friendica = new StandInFriendica(await NetworkAsync());
        await FollowAsync(friendica.Source());
        await FollowAsync(friendica.Source("direct"));
        await FollowAsync(friendica.Source("direct-sent"));

        // The timeline also has a post with this number.
        var received = friendica.MessageId(20);
        var sent = await SendAsync(Direct("@cy@far.example: Hello"));
        await SendReplyToAsync(received, "Yes");
        await SendReplyToAsync(friendica.MessageId(900), "And");
        await SendAsync(Direct("Quietly", "reply", friendica.PostId));
        (object Request, string Cause)[] refused =
        [
            (
                new
                {
                    action = "reply",
                    status = received,
                    text = "Yes",
                    visibility = "public",
                },
                "only with a direct"
            ),
            (
                new
                {
                    action = "reply",
                    status = received,
                    pictures = new[] { new { data = Gif } },
                },
                "cannot have a picture"
            ),
            (
                new
                {
                    action = "quote",
                    status = received,
                    text = "Look",
                },
                "cannot be quoted"
            ),
            (new { action = "like", status = received }, "Nobody can like a direct message"),
            (new { action = "repost", status = received }, "Nobody can repost a direct message"),
            (Direct("Hello @wren"), "Start a direct message with"),
            (Direct("@wren @cy Hello"), "one user only"),
            (Direct("@wren"), "has no text"),
        ];
        foreach (var (request, cause) in refused)
        {
            Assert.Contains(cause, (await SendAsync(request)).Json.Text("error"));
        }

        await DoAsync(received, "delete");

        Assert.Equal("dm-901", Result(sent.Ok).Text("id"));
        Assert.Equal(
            [
                "POST /api/direct_messages/new.json screen_name=cy@far.example&text=Hello&title=Hello",
                "POST /api/direct_messages/new.json user_id=2&text=Yes&replyto=20&title=Yes",
                "POST /api/direct_messages/new.json user_id=2&text=And&replyto=900&title=And",
                "POST /api/direct_messages/new.json user_id=2&text=Quietly&title=Quietly",
                "POST /api/direct_messages/destroy.json id=20",
            ],
            friendica.Api.WrittenLines
        );
        Assert.Equal([friendica.PostId], (await Api.IdsAsync("count=50")).Intersect([received, friendica.PostId]));
        Assert.Equal("failed", Outcomes(await SendAsync(Direct("@stranger Hello"))));
    }

    [Fact]
    public async Task A_picture_is_uploaded_and_described_before_its_post_which_is_not_sent_if_that_fails()
    {
        var friendica = new StandInFriendica(await NetworkAsync());
        var api = friendica.Api;
        await FollowAsync(friendica.Source());
        var quote = new
        {
            action = "quote",
            status = friendica.PostId,
            text = "Look",
            pictures = new[] { new { data = Gif, alt = "A tern" } },
        };

        Assert.Equal("sent", Outcomes(await SendAsync(quote)));
        Assert.Contains("name=\"media\"; filename=\"picture.gif\"", api.Writes[0].Body);
        Assert.Equal(
            [
                """POST /api/media/metadata/create.json {"media_id":"7","alt_text":{"text":"A tern"}}""",
                "POST /api/statuses/update.json status=Look https://friendica.example/display/20&media_ids=7",
            ],
            api.WrittenLines.Skip(1)
        );

        // GNU social has no such route.
        api.On("POST /api/media/metadata/create.json", new Answer(404, ""));
        var undescribed = await SendAsync(quote);
        undescribed.AssertRefused(HttpStatusCode.BadGateway, "cannot keep a picture's description");
        Assert.Equal(("failed", 5), (Outcomes(undescribed), api.Writes.Count));
    }

    private static object Direct(string text, string action = "post", string? status = null) =>
        new
        {
            action,
            status,
            text,
            visibility = "direct",
        };
}
