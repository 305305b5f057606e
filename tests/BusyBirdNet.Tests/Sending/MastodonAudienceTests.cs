using System.Net;
using System.Text.Json.Nodes;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Tests.Sending.StandIns;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Sending;

public sealed class MastodonAudienceTests : SendingTest
{
    [Fact]
    public async Task A_reply_mentions_each_other_participant_once_and_is_refused_if_it_would_reach_nobody()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren", "@me @lark@other.example @finch Tea?")["content"] =
            """Tea? See <a href="https://elsewhere.example/stranger">@stranger</a>""";
        mastodon.Add("me", "@wren @lark Psst", visibility: "direct");
        mastodon.Add("me", "A note to myself", visibility: "direct");
        await FollowAsync(mastodon.Source());

        Assert.Equal("public @wren @lark@other.example @finch Yes", await ReplyAsync(mastodon, 101, "Yes"));
        Assert.Equal("public @wren @lark@other.example Yes, @Finch", await ReplyAsync(mastodon, 101, "Yes, @Finch"));
        Assert.Equal("direct @wren @lark Also", await ReplyAsync(mastodon, 102, "Also"));
        Assert.Equal("direct For @wren", await ReplyAsync(mastodon, 103, "For @wren"));

        var toNobody = await SendReplyToAsync(mastodon.StatusId(103), "For @me");
        toNobody.AssertRefused(HttpStatusCode.BadRequest, "would reach nobody");
        Assert.Equal(4, mastodon.Api.Writes.Count);
    }

    [Fact]
    public async Task A_reply_is_no_more_open_than_the_accounts_default_even_if_that_is_new_or_unknown()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await Server.RestartAsync(clock: clock);
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren", "Open");
        mastodon.Add("wren", "Psst", visibility: "direct");
        await FollowAsync(mastodon.Source());
        Answer? FailToIdentify(Asked request) => request.Line == StandInMastodon.Identifying ? new(503, "") : null;

        mastodon.Api.Instead = FailToIdentify;
        Assert.Equal("private @wren Never read", await ReplyAsync(mastodon, 101, "Never read"));

        mastodon.Api.Instead = _ => null;
        Assert.Equal("public @wren Read", await ReplyAsync(mastodon, 101, "Read"));

        mastodon.DefaultVisibility = "unlisted";
        Assert.Equal("unlisted @wren Changed", await ReplyAsync(mastodon, 101, "Changed"));
        Assert.Equal("direct @wren Stricter", await ReplyAsync(mastodon, 102, "Stricter"));

        mastodon.Api.Instead = FailToIdentify;
        Assert.Equal("unlisted @wren Recent", await ReplyAsync(mastodon, 101, "Recent"));

        clock.Advance(TimeSpan.FromDays(1));
        Assert.Equal("private @wren Stale", await ReplyAsync(mastodon, 101, "Stale"));
    }

    [Fact]
    public async Task A_profile_from_an_earlier_build_does_not_make_snac_post_twice()
    {
        var snac = new StandInMastodon(await NetworkAsync(), version: StandInMastodon.Snac);
        await FollowAsync(snac.Source(), read: false);
        var account = (await Api.GetAsync("api/accounts")).Json[0].Text("id")!;
        var earlier = new Profile("1", "me") { KeyMinutes = 50, AskedAt = DateTimeOffset.UtcNow };
        await Server.Get<IDocumentStore>().WriteAsync("sendProfiles", account, earlier);
        await Server.RestartAsync();
        snac.Api.RefuseNext(StandInMastodon.Identifying, new Answer(503, ""));
        snac.Api.LoseNextAnswer(StandInMastodon.Posting, Answer.Cut);

        await SendKeyedPostAsync("k", "Hello");

        Assert.Equal(("undecided", 1), (Outcomes(await SendKeyedPostAsync("k", "Hello")), snac.Count));
    }

    [Fact]
    public async Task Akkomas_local_post_stays_local_and_its_quotes_and_default_are_sent_its_way()
    {
        var akkoma = new StandInMastodon(await NetworkAsync());
        akkoma.Api.On("GET /api/v2/instance", new Answer(404, ""));
        akkoma.Api.On(
            "GET /api/v1/instance",
            """{"version":"2.7.2 (compatible; Akkoma 3.15)","pleroma":{"metadata":{"features":["quote_posting"]}}}"""
        );
        akkoma.Add("wren", "Neighbours", visibility: "local");
        akkoma.Add("wren", "Everyone");
        await FollowAsync(akkoma.Source());

        Assert.Equal("local @wren Hi", await ReplyAsync(akkoma, 101, "Hi"));
        akkoma.DefaultVisibility = "private";
        Assert.Equal("direct @wren Hi", await ReplyAsync(akkoma, 101, "Hi"));

        var quote = new
        {
            action = "quote",
            status = akkoma.StatusId(102),
            text = "Look",
        };
        await SendAsync(quote);
        Assert.Equal(
            "POST /api/v1/statuses status=Look&quote_id=102&visibility=private",
            akkoma.Api.WrittenLines.Last()
        );
        var ofLocal = await SendAsync(quote with { status = akkoma.StatusId(101) });
        ofLocal.AssertRefused(HttpStatusCode.BadRequest, "cannot be quoted");

        await Api.PutAsync("api/timelines/home", """{"public":true}""");
        var feed = (await Api.GetAsync("timelines/home/statuses.atom")).Text;
        Assert.Contains("Everyone", feed, StringComparison.Ordinal);
        Assert.DoesNotContain("Neighbours", feed, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_filters_title_is_neither_sent_nor_published_and_a_thread_leaves_out_what_is_hidden()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren", "Results", warning: "sport")["filtered"] = JsonNode.Parse(
            """[{"filter":{"title":"My secret","context":["home"],"filter_action":"warn"}}]"""
        );
        var hidden = mastodon.Add("lark", "Hidden", answers: "101");
        hidden["unfollowed"] = true;
        hidden["filtered"] = JsonNode.Parse("""[{"filter":{"context":["thread"],"filter_action":"hide"}}]""");
        await FollowAsync(mastodon.Source());
        await Api.PutAsync("api/timelines/home", """{"public":true}""");

        Assert.Equal(["Results"], await ThreadAsync(mastodon.StatusId(101)));
        await SendReplyToAsync(mastodon.StatusId(101), "Well");
        var feed = (await Api.GetAsync("timelines/home/statuses.atom")).Text;

        Assert.Equal("sport", mastodon.Api.Writes[0].Form("spoiler_text"));
        Assert.Contains("sport", feed, StringComparison.Ordinal);
        Assert.DoesNotContain("My secret", feed, StringComparison.Ordinal);
    }

    /// <summary>The visibility and the text that the server got.</summary>
    private async Task<string> ReplyAsync(StandInMastodon mastodon, int id, string text)
    {
        Assert.Equal("sent", Outcomes(await SendReplyToAsync(mastodon.StatusId(id), text)));
        var post = mastodon.Api.Writes[^1];
        return $"{post.Form("visibility")} {post.Form("status")}";
    }
}
