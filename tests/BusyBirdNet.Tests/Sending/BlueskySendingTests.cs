using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Sources.Networks;

namespace BusyBirdNet.Tests.Sending;

public sealed partial class BlueskySendingTests : SendingTest
{
    private const string Creating = "POST /xrpc/com.atproto.repo.createRecord";
    private const string Uploading = "POST /xrpc/com.atproto.repo.uploadBlob";
    private const string RepoPrefix = "POST /xrpc/com.atproto.repo.";
    private const string RecordKey = """(?<="rkey":")[2-7a-j][2-7a-z]{12}(?=")""";
    private const string CreationTime = """(?<="createdAt":")\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z""";
    private const string Root = "at://did:plc:finch/app.bsky.feed.post/3kroot";
    private const string Theirs = "at://did:plc:wren/app.bsky.feed.post/3kpost";
    private const string Status = $"bluesky:{Theirs}";

    private readonly ConcurrentDictionary<string, JsonElement> records = new();
    private readonly JsonObject view = View(Theirs, "Hello", Root);
    private StandInApi pds = null!;

    /// <summary>A PNG file of two pixels by one.</summary>
    internal static byte[] Picture { get; } =
        Convert.FromBase64String(
            "iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAAAAADRSSBWAAAAC0lEQVR4nGNg+A8AAQIBAEK+vGgAAAAASUVORK5CYII="
        );

    private JsonElement LastRecord => pds.Writes[^1].Json.Field("record");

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
            linkCard = "no",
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
    public async Task A_closed_post_is_refused_and_one_hidden_from_visitors_or_not_yet_indexed_is_answered()
    {
        view["labels"] = JsonNode.Parse("""[{"val":"!no-unauthenticated"}]""");
        string[] accounts = [await StartAsync()];
        var first = Result((await SendReplyToAsync(Status, "One")).Ok).Text("id");

        view["viewer"] = new JsonObject { ["replyDisabled"] = true, ["embeddingDisabled"] = true };
        var reply = await SendReplyToAsync(Status, "No");
        var quote = await SendAsync(
            new
            {
                action = "quote",
                status = Status,
                text = "No",
            }
        );
        reply.AssertRefused(HttpStatusCode.BadGateway, "closed to replies");
        quote.AssertRefused(HttpStatusCode.BadGateway, "does not allow");
        Assert.Equal(("failed", 1), (Outcomes(reply), records.Count));

        pds.On("GET /xrpc/app.bsky.feed.getPosts", new { posts = Array.Empty<object>() });
        (
            await SendAsync(
                new
                {
                    action = "reply",
                    accounts,
                    id = first,
                    text = "Two",
                }
            )
        ).EnsureSuccess();
        Assert.Equal(
            $"{Root} | {first} | new",
            LastRecord.At("reply.root.uri", "reply.parent.uri", "reply.parent.cid")
        );
    }

    [Fact]
    public async Task A_post_has_pictures_a_quote_or_a_card_and_a_card_that_fails_stops_nothing()
    {
        await StartAsync();
        var site = (await NetworkAsync()).Site;
        site.Serve("/tern.png", Picture, "image/png");
        var page = site.Serve(
            "/terns",
            """<meta property="og:title" content="Terns &amp; gulls"><meta name="og:image" content="tern.png">""",
            "text/html"
        );
        var pictures = new[] { new { data = Convert.ToBase64String(Picture), alt = "A tern" } };
        async Task<JsonElement> EmbedOfAsync(object request)
        {
            (await SendAsync(request)).EnsureSuccess();
            return LastRecord.Field("embed");
        }

        var quote = await EmbedOfAsync(
            new
            {
                action = "quote",
                status = Status,
                pictures,
            }
        );
        Assert.Equal(
            $"{Theirs} | A tern | image/png | 2",
            quote.At(
                "record.record.uri",
                "media.images.0.alt",
                "media.images.0.image.mimeType",
                "media.images.0.aspectRatio.width"
            )
        );

        // The page is on a private address.
        Assert.True((await EmbedOfAsync(new { action = "post", text = page })).IsAbsent());
        await Server.RestartAsync(""" "Outbound": { "AllowPrivate": [ "127.0.0.1" ] } """);
        Assert.True(
            (
                await EmbedOfAsync(
                    new
                    {
                        action = "post",
                        text = page,
                        linkCard = "no",
                    }
                )
            ).IsAbsent()
        );
        Assert.Empty(site.Requests);

        var card = await EmbedOfAsync(new { action = "post", text = page });
        Assert.Equal("Terns & gulls | image/png", card.At("external.title", "external.thumb.mimeType"));
        pds.RefuseNext(Uploading, new Answer(500, ""));
        card = await EmbedOfAsync(new { action = "post", text = page });
        Assert.Equal("Terns & gulls | ", card.At("external.title", "external.thumb"));
        Assert.DoesNotContain(site.Requests, request => request.Headers.ContainsKey("Authorization"));
    }

    [Fact]
    public async Task A_follow_or_block_is_made_once_and_undone_before_the_profile_shows_it()
    {
        await StartAsync();
        pds.On("GET /xrpc/app.bsky.actor.getProfile", new { did = "did:plc:wren" });
        pds.On("GET /xrpc/com.atproto.repo.listRecords", ListRecords);
        pds.On("POST /xrpc/app.bsky.graph.muteActor", new Answer(200, ""));
        pds.On("POST /xrpc/app.bsky.graph.unmuteActor", new Answer(200, ""));

        await DoAsync(Status, "follow", "follow", "block");
        Assert.Equal(["did:plc:wren", "did:plc:wren"], records.Values.Select(record => record.Text("subject")));
        await DoAsync(Status, "unfollow", "unblock", "mute", "unmute");

        Assert.Empty(records);
        Assert.Equal(
            [
                """POST /xrpc/app.bsky.graph.muteActor {"actor":"did:plc:wren"}""",
                """POST /xrpc/app.bsky.graph.unmuteActor {"actor":"did:plc:wren"}""",
            ],
            pds.WrittenLines.TakeLast(2)
        );
    }

    [Fact]
    public async Task A_call_is_JSON_with_the_sessions_token_which_its_answer_does_not_show()
    {
        const string Route = "POST /xrpc/org.example.echo";
        var account = await StartAsync();
        pds.On(Route, request => new
        {
            got = request.Body,
            token = request.Headers["Authorization"],
            other = "refresh-2",
        });
        pds.RefuseNext(Route, new Answer(400, new { error = "ExpiredToken" }));
        var parameters = new
        {
            rkey = "12",
            flag = "true",
            record = """{"a":1}""",
            tags = (string[])["a", "b"],
        };

        var reply = await Api.PostAsync(
            "api/call",
            JsonSerializer.Serialize(
                new
                {
                    account,
                    method = "POST",
                    path = "xrpc/org.example.echo",
                    parameters,
                }
            )
        );

        Assert.Equal(
            """{"rkey":"12","flag":true,"record":{"a":1},"tags":["a","b"]} | Bearer *** | ***""",
            reply.Ok.Json.At("body.got", "body.token", "body.other")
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
                return new
                {
                    uri = $"at://did:plc:me/{key}",
                    cid = "new",
                    value = records[key],
                };
            }
        }

        return new Answer(400, new { error = "RecordNotFound" });
    }

    private object ListRecords(Asked request)
    {
        var listed = records.Where(record => request.Line.Contains(record.Key.Split('/')[0], StringComparison.Ordinal));
        return new
        {
            records = listed.Select(record => new { uri = $"at://did:plc:me/{record.Key}", value = record.Value }),
        };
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
        pds.On(Uploading, request => new { blob = new { mimeType = request.Headers["Content-Type"] } });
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
