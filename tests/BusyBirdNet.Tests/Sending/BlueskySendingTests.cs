using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Sending;

public sealed partial class BlueskySendingTests : SendingTest
{
    private const string Creating = "POST /xrpc/com.atproto.repo.createRecord";
    private const string RepoPrefix = "POST /xrpc/com.atproto.repo.";
    private const string RecordKey = """(?<="rkey":")[2-7a-j][2-7a-z]{12}(?=")""";
    private const string CreationTime = """(?<="createdAt":")\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z""";
    private const string Root = "at://did:plc:finch/app.bsky.feed.post/3kroot";
    private const string Theirs = "at://did:plc:wren/app.bsky.feed.post/3kpost";
    private const string Status = $"bluesky:{Theirs}";

    private readonly ConcurrentDictionary<string, JsonElement> records = new();
    private readonly JsonObject view = View(Theirs, "Hello", Root);
    private StandInApi pds = null!;

    /// <summary>
    /// The writes to the repository, without their common prefix and the parts that differ in each run.
    /// </summary>
    private IEnumerable<string> RecordWrites =>
        pds
            .Writes.Where(request => request.Line.Contains(".repo.", StringComparison.Ordinal))
            .Select(request => Changing().Replace(request.ToString()[RepoPrefix.Length..], "…"));

    [Fact]
    public async Task Each_action_is_the_record_that_the_lexicons_describe()
    {
        await StartAsync();
        var post = new
        {
            action = "post",
            text = "鳥 @wren.test (https://example.org/#a) #tea. #1 @nobody.test",
            language = "ja",
        };
        var posted = Result((await SendAsync(post)).Ok);
        await SendReplyToAsync(Status, "Yes");
        await DoAsync(Status, "like", "repost");
        Assert.Equal(4, records.Count);
        await DoAsync(Status, "like", "unlike", "unrepost");
        var delete = new
        {
            action = "delete",
            accounts = new[] { "@me.test" },
            id = posted.Text("id"),
        };
        await SendAsync(delete);

        const string Subject = $$"""{"uri":"{{Theirs}}","cid":"cid-3kpost"}""";
        string[] facets =
        [
            Facet(4, 14, "mention", "\"did\":\"did:plc:wren\""),
            Facet(16, 38, "link", "\"uri\":\"https://example.org/#a\""),
            Facet(40, 44, "tag", "\"tag\":\"tea\""),
        ];
        var postFields =
            $$""" "text":"鳥 @wren.test (https://example.org/#a) #tea. #1 @nobody.test","facets":[{{string.Join(',', facets)}}],"langs":["ja"]""".Trim();
        var replyFields =
            $$""" "text":"Yes","reply":{"root":{"uri":"{{Root}}","cid":"cid-root"},"parent":{{Subject}}}""".Trim();
        Assert.Equal(
            [
                Create("post", postFields),
                Create("post", replyFields),
                Create("like", $"\"subject\":{Subject}"),
                Create("repost", $"\"subject\":{Subject}"),
                Delete("like"),
                Delete("repost"),
                Delete("post"),
            ],
            RecordWrites
        );
        Assert.Equal("Yes", Assert.Single(records).Value.Text("text"));
        Assert.Equal(
            $"https://bsky.app/profile/did:plc:me/post/{posted.Text("id")!.Split('/')[^1]}",
            posted.Text("url")
        );
        Assert.Single(pds.Writes, request => request.Line.EndsWith("createSession", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_post_whose_answer_was_lost_is_found_by_its_record_key_even_after_a_restart()
    {
        await StartAsync();
        pds.LoseNextAnswer(Creating, Answer.Cut);
        Assert.Equal("unknown", Outcomes(await SendKeyedPostAsync("k", "Once")));

        await Server.RestartAsync();
        var recordKey = Assert.Single(records).Key;
        var retried = await SendKeyedPostAsync("k", "Once");
        Assert.Equal($"at://did:plc:me/{recordKey}", Result(retried.Ok).Text("id"));
        Assert.Single(RecordWrites);

        pds.RefuseNext(Creating, new Answer(502, ""));
        Assert.Equal("unknown", Outcomes(await SendKeyedPostAsync("l", "Twice")));
        Assert.Equal("sent", Outcomes(await SendKeyedPostAsync("l", "Twice")));
        Assert.Equal(pds.Writes[^2].Body, pds.Writes[^1].Body);
    }

    [Fact]
    public async Task An_expired_session_is_refreshed_and_kept_for_the_source()
    {
        var source = await StartAsync();
        pds.RefuseNext(Creating, new Answer(400, new { error = "ExpiredToken", message = "Token has expired" }));
        Assert.Equal("sent", Outcomes(await SendAsync(new { action = "post", text = "Hello" })));
        await Api.PostAsync($"api/sources/{source}/refresh");
        Assert.Equal(
            ["Bearer access-1", "Bearer refresh-1", "Bearer access-2"],
            pds.Writes.Skip(1).Select(request => request.Headers["Authorization"])
        );
        Assert.Equal(("Bearer access-2", 1), (pds.All[^1].Headers["Authorization"], records.Count));
    }

    [Fact]
    public async Task A_like_made_elsewhere_can_be_undone_and_nothing_of_anothers_is_deleted()
    {
        view["viewer"] = new JsonObject { ["like"] = "at://did:plc:me/app.bsky.feed.like/3kelse" };
        await StartAsync();
        Assert.True((await ReadAsync("post", Status)).Json.Field("liked").GetBoolean());
        await DoAsync(Status, "unlike");
        var deleted = await SendAsync(new { action = "delete", status = Status });
        deleted.AssertRefused(HttpStatusCode.BadGateway, "not one of the account's own");
        Assert.Equal(
            ["""deleteRecord {"repo":"did:plc:me","collection":"app.bsky.feed.like","rkey":"3kelse"}"""],
            RecordWrites
        );
    }

    [Fact]
    public async Task Length_is_in_graphemes_and_bytes_and_a_thread_is_flattened()
    {
        await StartAsync();
        Assert.Equal((2, 300), await MeasureAsync("👩‍👩‍👧e\u0301"));

        var tooLong = await SendAsync(
            new { action = "post", text = string.Concat(Enumerable.Repeat("👩‍👩‍👧", 200)) }
        );
        tooLong.AssertRefused(HttpStatusCode.BadRequest, "3600 bytes of 3000");

        object[] replies =
        [
            new { post = View($"{Theirs}2", "Answer", Theirs) },
            new { uri = "at://x", blocked = true },
        ];
        var thread = new
        {
            post = view,
            parent = new { post = View(Root, "Root", null) },
            replies,
        };
        pds.On("GET /xrpc/app.bsky.feed.getPostThread", new { thread });
        Assert.Equal(["Root", "Hello", "Answer"], await ThreadAsync(Status));
        Assert.Equal($"GET /xrpc/app.bsky.feed.getPostThread?uri={Theirs}&depth=10&parentHeight=40", pds.All[^1].Line);
    }

    [Fact]
    public async Task A_refusal_is_shown_and_silence_may_be_tried_again()
    {
        view["viewer"] = new JsonObject
        {
            ["like"] = "at://did:plc:me/app.bsky.feed.like/3kelse",
            ["repost"] = "at://did:plc:me/app.bsky.feed.repost/3kelse",
        };
        await StartAsync();
        pds.On("GET /xrpc/app.bsky.feed.getPostThread", new { thread = new { post = view } });
        await AssertRefusalAndSilenceAsync(
            pds,
            "at://did:plc:me/app.bsky.feed.post/3kmine",
            new Answer(400, new { error = "InvalidRequest", message = "Invalid record" }),
            "Invalid record",
            hasKeys: true
        );
    }

    [Fact]
    public void A_record_key_is_a_timestamp_identifier()
    {
        Assert.Equal("2222222222222", BlueskyRepository.CreateTid(DateTimeOffset.UnixEpoch, 0));
        Assert.Equal("22222222223zz", BlueskyRepository.CreateTid(DateTimeOffset.UnixEpoch.AddMicroseconds(1), 1023));
        Assert.Equal(
            "3jzfcijpj2z2a",
            BlueskyRepository.CreateTid(DateTimeOffset.UnixEpoch.AddTicks(1688137381887007 * 10), 6)
        );
    }

    [GeneratedRegex($"{RecordKey}|{CreationTime}")]
    private static partial Regex Changing();

    private static string Create(string kind, string rest) =>
        $$"""createRecord {"repo":"did:plc:me","collection":"app.bsky.feed.{{kind}}","rkey":"…","""
        + $$$"""
"record":{"$type":"app.bsky.feed.{{{kind}}}","createdAt":"…",{{{rest}}}}}
""";

    private static string Delete(string kind) =>
        $$"""deleteRecord {"repo":"did:plc:me","collection":"app.bsky.feed.{{kind}}","rkey":"…"}""";

    private static string Facet(int start, int end, string kind, string rest) =>
        $$"""{"index":{"byteStart":{{start}},"byteEnd":{{end}}},"features":"""
        + $$"""[{"$type":"app.bsky.richtext.facet#{{kind}}",{{rest}}}]}""";

    private static JsonObject View(string uri, string text, string? answers)
    {
        var reply = answers is null
            ? null
            : new { root = new { uri = Root, cid = "cid-root" }, parent = new { uri = answers, cid = "c" } };
        var post = new
        {
            uri,
            cid = $"cid-{uri.Split('/')[^1]}",
            author = new { did = uri.Split('/')[2], handle = "wren.test" },
            record = new
            {
                text,
                createdAt = "2026-01-01T00:00:00Z",
                reply,
            },
        };
        return JsonSerializer.SerializeToNode(post)!.AsObject();
    }

    private static object Session(string accessJwt, string refreshJwt) =>
        new
        {
            accessJwt,
            refreshJwt,
            did = "did:plc:me",
        };

    private static string Key(JsonElement body) => $"{body.Text("collection")}/{body.Text("rkey")}";

    private object GetRecord(Asked request)
    {
        foreach (var key in records.Keys)
        {
            var query = $"?repo=did:plc:me&collection={key.Replace("/", "&rkey=", StringComparison.Ordinal)}";
            if (request.Line.EndsWith(query, StringComparison.Ordinal))
            {
                return new { uri = "at://found" };
            }
        }

        return new Answer(400, new { error = "RecordNotFound" });
    }

    private object CreateRecord(Asked request)
    {
        var key = Key(request.Json);
        if (!records.TryAdd(key, request.Json.Field("record")))
        {
            return new Answer(500, "");
        }

        return new { uri = $"at://did:plc:me/{key}", cid = "new" };
    }

    private object DeleteRecord(Asked request) => new { deleted = records.TryRemove(Key(request.Json), out _) };

    private async Task<string> StartAsync()
    {
        pds = await NetworkAsync();
        pds.On("POST /xrpc/com.atproto.server.createSession", Session("access-1", "refresh-1"));
        pds.On("POST /xrpc/com.atproto.server.refreshSession", Session("access-2", "refresh-2"));
        pds.On("GET /xrpc/com.atproto.server.getSession", new { did = "did:plc:me", handle = "me.test" });
        pds.On("GET /xrpc/app.bsky.feed.getTimeline", new { feed = new[] { new { post = view } } });
        pds.On("GET /xrpc/app.bsky.feed.getPosts", new { posts = new[] { view } });
        pds.On("GET /xrpc/com.atproto.identity.resolveHandle", request =>
            request.Line.EndsWith("=wren.test", StringComparison.Ordinal)
                ? new { did = "did:plc:wren" }
                : new Answer(400, new { error = "InvalidRequest" })
        );
        pds.On("GET /xrpc/com.atproto.repo.getRecord", GetRecord);
        pds.On(Creating, CreateRecord);
        pds.On("POST /xrpc/com.atproto.repo.deleteRecord", DeleteRecord);

        var source = new
        {
            type = "bluesky",
            url = pds.Url(),
            username = "me.test",
            password = "app-password",
            paused = true,
        };
        return await FollowAsync(source);
    }
}
