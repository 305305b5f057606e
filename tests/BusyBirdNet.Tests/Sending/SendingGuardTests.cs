using System.Net;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Sending;

public sealed class SendingGuardTests : SendingTest
{
    [Fact]
    public async Task Only_the_owner_and_a_send_token_send_and_that_token_writes_nothing_here()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        await FollowAsync(mastodon.Source());
        foreach (var scope in (Scope[])[Scope.Read, Scope.Write, Scope.Admin])
        {
            Api.WithToken(Server.NewToken(scope));
            Assert.Equal(HttpStatusCode.Forbidden, (await SendAsync(new { action = "post", text = "No" })).Status);
            using var thread = await Api.Http.PostAsync(
                $"ui/{Server.Get<IStatusStore>().Identity}/thread",
                new StringContent("{}", null, "application/json")
            );
            Assert.Equal(HttpStatusCode.Forbidden, thread.StatusCode);
        }

        Api.WithToken(Server.NewToken(Scope.Send));
        Assert.Equal("sent", Outcomes(await SendAsync(new { action = "post", text = "Yes" })));
        Assert.Empty(await Api.IdsAsync());
        Assert.Equal(HttpStatusCode.Forbidden, (await Api.PostAsync("timelines/home/ack.json")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await Api.GetAsync("api/sources")).Status);
        Assert.Single(mastodon.Api.Writes);
    }

    [Fact]
    public async Task A_limited_token_has_only_the_logins_and_statuses_of_its_timelines()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("wren", "Secret");
        var source = await FollowAsync(mastodon.Source());
        await SendKeyedPostAsync("k", "Mine");
        await Api.PutAsync("api/timelines/bot");
        await Api.AddAsync(
            $$"""{"id":"{{mastodon.StatusId(7)}}","text":"Forged","in_reply_to_status_id":"{{mastodon.StatusId(101)}}","busybird":{"source":{"id":"{{source}}"},"original":{"id":"7"} } }""",
            "bot"
        );

        Api.WithToken(Server.NewToken(Scope.Send, "bot"));
        Assert.Equal("[]", (await Api.GetAsync("api/accounts")).Text);

        var post = new
        {
            action = "post",
            text = "No",
            accounts = new[] { source },
        };
        var otherAccount = await SendAsync(post);
        otherAccount.AssertRefused(HttpStatusCode.NotFound, "There is no account");

        var otherStatus = await SendAsync(new { action = "like", status = mastodon.StatusId(101) });
        otherStatus.AssertRefused(HttpStatusCode.NotFound, "There is no status");

        var forged = await SendAsync(new { action = "like", status = mastodon.StatusId(7) });
        forged.AssertRefused(HttpStatusCode.BadRequest, "No account here");
        Assert.Equal(HttpStatusCode.NotFound, (await Api.GetAsync("api/sends/k")).Status);
        Assert.Equal(["Forged"], await ThreadAsync(mastodon.StatusId(7)));
        Assert.Single(mastodon.Api.Writes);
    }

    [Fact]
    public async Task A_forged_id_steers_no_request()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        var source = await FollowAsync(mastodon.Source(), read: false);
        string[] forgedIds =
        [
            "..",
            "../accounts/2/follow?",
            "1/../../x",
            "1%2F..",
            "1#",
            "1\n",
            "//other.example/",
            "@other.example",
        ];
        foreach (var id in forgedIds)
        {
            var status = $"mastodon:{mastodon.Api.Host}:{id}";
            var forged = new
            {
                id = status,
                busybird = new { source = new { id = source, type = "mastodon" }, original = new { id } },
            };
            await Api.AddAsync(JsonSerializer.Serialize(forged));
            var liked = await SendAsync(new { action = "like", status });
            liked.AssertRefused(HttpStatusCode.BadRequest, "No account here");

            var delete = new
            {
                action = "delete",
                id,
                on = source,
            };
            var deleted = await SendAsync(delete);
            deleted.AssertRefused(HttpStatusCode.BadRequest, "is not an id of Mastodon");
            Assert.Single(await ThreadAsync(status));
        }

        // Another server's number means another post on this one.
        await Api.AddAsync(
            $$"""{"id":"mastodon:other.example:101","busybird":{"source":{"id":"{{source}}"},"original":{"id":"101"} } }"""
        );
        var foreign = await SendAsync(new { action = "like", status = "mastodon:other.example:101" });
        Assert.Equal(HttpStatusCode.BadRequest, foreign.Status);
        Assert.Empty(mastodon.Api.Site.Requests);
    }

    [Fact]
    public async Task A_reply_is_not_widened_for_an_account_that_cannot_keep_it_and_then_nothing_is_sent()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        var site = await NetworkAsync();
        mastodon.Add("wren", "Psst", visibility: "direct", warning: "health");
        var own = await FollowAsync(mastodon.Source());
        var pnut = new
        {
            type = "pnut",
            url = site.Url("/v1/"),
            token = "tok-1",
            name = "nut",
            paused = true,
        };
        var other = await FollowAsync(pnut, read: false);
        site.On("POST /v1/posts", new { data = new { id = "1" } });
        var reply = new
        {
            action = "reply",
            status = mastodon.StatusId(101),
            text = "Oh",
            accounts = new[] { own, other },
            visibility = (string?)null,
            warning = (string?)null,
        };

        var direct = await SendAsync(reply);
        direct.AssertRefused(HttpStatusCode.BadRequest, $"nut · {site.Host} cannot keep a post direct");

        var withWarning = await SendAsync(reply with { visibility = "public" });
        withWarning.AssertRefused(HttpStatusCode.BadRequest, "cannot put a post behind a warning");

        var elsewhereOnly = await SendAsync(reply with { visibility = "public", warning = "", accounts = [other] });
        elsewhereOnly.AssertRefused(HttpStatusCode.BadRequest, "this would be no reply");
        Assert.Empty(mastodon.Api.Writes);

        var replyById = new
        {
            action = "reply",
            id = "101",
            on = own,
            text = "By id",
        };
        await SendAsync(replyById);
        Assert.Equal("sent sent", Outcomes(await SendAsync(reply with { visibility = "public", warning = "" })));
        Assert.Equal(
            [
                "status=@wren By id&in_reply_to_id=101&visibility=direct&spoiler_text=health&sensitive=true",
                "status=@wren Oh&in_reply_to_id=101&visibility=public",
            ],
            mastodon.Api.Writes.Select(request => Uri.UnescapeDataString(request.Body))
        );
        Assert.Equal(["""POST /v1/posts {"text":"Oh"}"""], site.WrittenLines);
    }

    [Fact]
    public async Task Sources_on_one_login_are_one_account_which_also_answers_what_was_read_without_it()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Api.On("GET /api/v1/timelines/public", request =>
            request.Line.Contains("max_id", StringComparison.Ordinal) ? [] : new[] { mastodon.Add("wren", "Hello") }
        );
        var withoutLogin = new
        {
            type = "mastodon",
            url = mastodon.Api.Url(),
            stream = "local",
            paused = true,
        };
        await FollowAsync(withoutLogin);
        var liked = await SendAsync(new { action = "like", status = mastodon.StatusId(101) });
        liked.AssertRefused(HttpStatusCode.BadRequest, "has no login");

        string[] sources =
        [
            await FollowAsync(mastodon.Source(), read: false),
            await FollowAsync(mastodon.Source("notifications"), read: false),
        ];
        var listed = await Api.GetAsync("api/accounts");
        var account = Assert.Single(listed.Json.EnumerateArray());
        Assert.Equal(sources, account.Items("sources").Select(id => id.Text()));
        Assert.Equal(("me", "500"), (account.Text("handle"), account.Text("limit")));
        Assert.DoesNotContain(StandInMastodon.Token, listed.Text, StringComparison.Ordinal);
        await DoAsync(mastodon.StatusId(101), "like");
    }

    [Fact]
    public async Task A_bad_request_names_its_cause()
    {
        await FollowAsync(new StandInMastodon(await NetworkAsync()).Source(), read: false);
        (string Body, string Cause)[] bad =
        [
            ("{}", "The action is missing"),
            ("""{"action":"shout"}""", "one of post, reply"),
            ("""{"action":"post","text":"a"}""", "The key is missing"),
            ("""{"action":"post","key":"a/b","text":"a"}""", "The key must be"),
            ("""{"action":"post","key":"k","text":" \n"}""", "The text is empty"),
            ("""{"action":"post","key":"k","txet":"a"}""", "did you mean Text"),
            ("""{"action":"post","key":"k","text":"a","title":"b"}""", "None of these accounts takes title"),
            ("""{"action":"post","key":"k","text":"a","status":"b"}""", "use reply"),
            ("""{"action":"like"}""", "Name the post"),
            ("""{"action":"like","id":"1"}""", "name that account"),
            ("""{"action":"like","status":"a","text":"b"}""", "takes no text"),
            ("""{"action":"register"}""", "takes a registry"),
        ];
        foreach (var (body, cause) in bad)
        {
            (await Api.PostAsync("api/sends", body)).AssertRefused(HttpStatusCode.BadRequest, cause);
        }
    }
}
