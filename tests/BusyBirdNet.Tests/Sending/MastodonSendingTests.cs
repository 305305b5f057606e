using System.Net;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sending;

public sealed class MastodonSendingTests : SendingTest
{
    [Fact]
    public async Task Each_action_is_the_request_that_Mastodon_documents()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren@other.example", "Psst", visibility: "private", warning: "birds");
        var own = mastodon.Add("me", "Mine", warning: "old");
        own["language"] = "de";
        own["media_attachments"] = JsonNode.Parse("""[{"id":"7"},{"id":"8"}]""");
        await FollowAsync(mastodon.Source());

        var post = new
        {
            action = "post",
            text = "Tea & 鳥\r\n",
            language = "en",
        };
        var posted = Result((await SendAsync(post)).Ok);
        await SendReplyToAsync(mastodon.StatusId(101), "Yes");
        var directReply = new
        {
            action = "reply",
            status = mastodon.StatusId(101),
            text = "So, @wren@other.example.",
            visibility = "direct",
            warning = "",
        };
        await SendAsync(directReply);
        await DoAsync(mastodon.StatusId(102), "like", "unlike", "repost", "unrepost");
        await SendEditOfAsync(mastodon.StatusId(102), "Mended");
        Assert.Equal(["Mended", "Psst"], await TextsAsync());
        await DoAsync(mastodon.StatusId(102), "delete");

        Assert.Equal(
            [
                "POST /api/v1/statuses status=Tea & 鳥&language=en",
                "POST /api/v1/statuses status=@wren@other.example Yes&in_reply_to_id=101"
                    + "&visibility=private&spoiler_text=birds&sensitive=true",
                "POST /api/v1/statuses status=So, @wren@other.example.&in_reply_to_id=101&visibility=direct",
                "POST /api/v1/statuses/102/favourite",
                "POST /api/v1/statuses/102/unfavourite",
                "POST /api/v1/statuses/102/reblog",
                "POST /api/v1/statuses/102/unreblog",
                "PUT /api/v1/statuses/102 status=Mended&spoiler_text=old&sensitive=true"
                    + "&language=de&media_ids[]=7&media_ids[]=8",
                "DELETE /api/v1/statuses/102",
            ],
            mastodon.Api.WrittenLines
        );
        Assert.Equal("Tea & 鳥", mastodon.Api.Writes[0].Form("status"));
        Assert.All(mastodon.Api.All, request =>
            Assert.Equal($"Bearer {StandInMastodon.Token}", request.Headers["Authorization"])
        );

        var keys = mastodon.Api.Writes.Take(3).Select(request => request.Headers["Idempotency-Key"]);
        Assert.Equal(3, keys.Distinct().Count());
        Assert.Equal(("103", mastodon.Api.Url("/@me/103")), (posted.Text("id"), posted.Text("url")));
        Assert.Equal(["Psst"], await TextsAsync());
    }

    [Fact]
    public async Task A_quote_is_the_servers_own_and_the_author_is_followed_muted_and_blocked()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren", "Terns");
        mastodon.Add("forged", "Gulls")["account"]!["id"] = "../statuses/101";
        await FollowAsync(mastodon.Source());
        string[] actions = ["follow", "unfollow", "mute", "unmute", "block", "unblock"];

        var quote = new
        {
            action = "quote",
            status = mastodon.StatusId(101),
            text = "Look",
        };
        await SendAsync(quote);
        await DoAsync(mastodon.StatusId(101), actions);
        var forged = await SendAsync(new { action = "follow", status = mastodon.StatusId(102) });

        forged.AssertRefused(HttpStatusCode.BadGateway, "has no id of Mastodon");
        Assert.Equal(
            [
                "POST /api/v1/statuses status=Look&quoted_status_id=101",
                .. actions.Select(action => $"POST /api/v1/accounts/2/{action}"),
            ],
            mastodon.Api.WrittenLines
        );
    }

    [Fact]
    public async Task A_post_waits_for_its_picture_and_no_retry_makes_two()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        await FollowAsync(mastodon.Source(), read: false);
        var post = new
        {
            action = "post",
            key = "k",
            text = "Look",
            pictures = new[] { new { data = "GIF89a"u8.ToArray() } },
        };

        mastodon.Api.LoseNextAnswer(StandInMastodon.Uploading, Answer.Cut);
        Assert.Equal("failed", Outcomes(await SendAsync(post)));

        var whileProcessing = new Queue<Answer>([new(206, new { id = "2" }), new(422, new { error = "Damaged" })]);
        mastodon.Api.Instead = request => request.Line == "GET /api/v1/media/2" ? whileProcessing.Dequeue() : null;
        (await SendAsync(post)).AssertRefused(HttpStatusCode.BadGateway, "Damaged");
        Assert.Equal(0, mastodon.Count);

        mastodon.Api.LoseNextAnswer(StandInMastodon.Posting, Answer.Cut);
        Assert.Equal("unknown", Outcomes(await SendAsync(post)));

        // A server from before the second version of the route.
        mastodon.Api.RefuseNext(StandInMastodon.Uploading, new Answer(404, ""));
        mastodon.Api.On("POST /api/v1/media", new { id = "old" });
        Assert.Equal(("sent", 1), (Outcomes(await SendAsync(post)), mastodon.Count));
        Assert.Equal("old", mastodon.Api.Writes[^1].Form("media_ids[]"));
    }

    [Fact]
    public async Task Length_is_counted_as_the_server_counts_and_held_to_its_own_limit()
    {
        var mastodon = new StandInMastodon(await NetworkAsync(), limit: 40);
        await FollowAsync(mastodon.Source());
        Assert.Equal((23 + 1, 40), await MeasureAsync($"https://example.org/{new string('a', 200)}."));
        Assert.Equal((5 + 1 + 1 + 2, 40), await MeasureAsync("@wren@other.example 👩‍👩‍👧", warning: "cw"));

        var tooLong = await SendAsync(new { action = "post", text = new string('a', 41) });
        tooLong.AssertRefused(HttpStatusCode.BadRequest, $"too long for @me · {mastodon.Api.Host}: 41 of 40");
        Assert.Empty(mastodon.Api.Writes);
    }

    [Fact]
    public async Task A_post_comes_back_through_its_source_and_a_boost_is_acted_on_as_what_it_repeats()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        var original = mastodon.Add("wren", "Hello");
        original["unfollowed"] = true;
        mastodon.Add("finch", "")["reblog"] = original.DeepClone();
        await FollowAsync(mastodon.Source(paused: false));
        await SendReplyToAsync(mastodon.StatusId(102), "Hi");
        Assert.Equal("101", mastodon.Api.Writes[0].Form("in_reply_to_id"));
        await Waiting.ForAsync("@wren Hi", async () => (await TextsAsync())[0]);
    }

    [Fact]
    public async Task An_edit_that_would_lose_a_poll_or_ignore_a_visibility_is_not_sent()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("me", "Vote")["poll"] = new JsonObject();
        mastodon.Add("me", "Open");
        await FollowAsync(mastodon.Source());
        var withPoll = await SendEditOfAsync(mastodon.StatusId(101), "x");
        withPoll.AssertRefused(HttpStatusCode.BadGateway, "would remove this post's poll");

        var makePrivate = new
        {
            action = "edit",
            status = mastodon.StatusId(102),
            visibility = "private",
        };
        var madePrivate = await SendAsync(makePrivate);
        madePrivate.AssertRefused(HttpStatusCode.BadGateway, "cannot change the visibility");
        Assert.Empty(mastodon.Api.Writes);
    }

    [Fact]
    public async Task A_refusal_is_shown_without_its_secrets_and_silence_may_be_tried_again()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("me", "Mine");
        await FollowAsync(mastodon.Source());
        await AssertRefusalAndSilenceAsync(
            mastodon.Api,
            "101",
            new Answer(422, new { error = $"Validation failed for {StandInMastodon.Token}" }),
            "Validation failed for ***",
            hasKeys: true
        );
    }
}
