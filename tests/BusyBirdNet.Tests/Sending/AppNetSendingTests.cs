using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Sending;

public sealed class AppNetSendingTests : SendingTest
{
    [Fact]
    public async Task Each_action_is_the_request_that_pnut_documents()
    {
        var (api, status) = await StartAsync("pnut", "/v1", "posts/streams/me", "thread", "PUT", "bookmark");
        api.On("GET /v1/sys/config", new { data = new { post = new { max_length = 200 } } });
        api.On("PUT /v1/posts/5", new { data = Post("5", "Mended") });
        Assert.Equal((4 + 2, 200), await MeasureAsync("[text](pnut.io/docs) 🐦"));
        await ActAsync(status);
        await SendEditOfAsync(status, "Mended");
        Assert.Equal(["Mended"], await TextsAsync());
        await DoAsync(status, "delete");
        Assert.Equal(
            [
                """POST /v1/posts {"text":"Hello"}""",
                """POST /v1/posts {"text":"@wren Yes","reply_to":"5","is_nsfw":true}""",
                "PUT /v1/posts/5/bookmark",
                "DELETE /v1/posts/5/bookmark",
                "PUT /v1/posts/5/repost",
                "DELETE /v1/posts/5/repost",
                """PUT /v1/posts/5?include_post_raw=1 {"text":"Mended","is_nsfw":true}""",
                "DELETE /v1/posts/5",
            ],
            api.WrittenLines
        );
        Assert.Equal(
            ("application/json", "Bearer tok-1"),
            (api.Writes[0].Headers["Content-Type"], api.Writes[0].Headers["Authorization"])
        );
    }

    [Fact]
    public async Task Each_action_is_the_request_that_App_net_documents()
    {
        var (api, status) = await StartAsync("appnet", "/stream/0", "posts/stream", "replies", "POST", "star");
        Assert.Equal((22, 256), await MeasureAsync("[text](pnut.io/docs) 🐦"));
        await ActAsync(status);
        var edited = await SendEditOfAsync(status, "x");
        edited.AssertRefused(System.Net.HttpStatusCode.BadRequest, "cannot edit; it can post, reply, delete");
        await DoAsync(status, "delete");
        Assert.Equal(
            [
                """POST /stream/0/posts {"text":"Hello"}""",
                """POST /stream/0/posts {"text":"@wren Yes","reply_to":"5"}""",
                "POST /stream/0/posts/5/star",
                "DELETE /stream/0/posts/5/star",
                "POST /stream/0/posts/5/repost",
                "DELETE /stream/0/posts/5/repost",
                "DELETE /stream/0/posts/5",
            ],
            api.WrittenLines
        );
    }

    [Theory]
    [InlineData("pnut", "/v1", "posts/streams/me", "thread", "PUT", "bookmark")]
    [InlineData("appnet", "/stream/0", "posts/stream", "replies", "POST", "star")]
    public async Task A_refusal_is_shown_and_silence_is_left_to_the_reader(
        string type,
        string root,
        string home,
        string thread,
        string method,
        string like
    )
    {
        var (api, _) = await StartAsync(type, root, home, thread, method, like);
        var refusal = new Answer(403, new { meta = new { code = 403, error_message = "Requires write_post" } });
        await AssertRefusalAndSilenceAsync(api, "5", refusal, "Requires write_post", hasKeys: false);
    }

    [Theory]
    [InlineData(
        "pnut",
        "/v1",
        "posts/streams/me",
        "PUT",
        """ "raw":{"io.pnut.core.oembed":[{"+io.pnut.core.file":FILE}]} """
    )]
    [InlineData(
        "appnet",
        "/stream/0",
        "posts/stream",
        "POST",
        """ "annotations":[{"type":"net.app.core.oembed","value":{"+net.app.core.file":FILE}}] """
    )]
    public async Task A_picture_is_a_file_in_an_annotation_and_an_author_is_followed_muted_and_blocked(
        string type,
        string root,
        string home,
        string method,
        string annotations
    )
    {
        var (api, status) = await StartAsync(type, root, home, "thread", method, "star");
        api.On($"POST {root}/files", new { data = new { id = "8", file_token = "ft" } });
        string[] relations = ["follow", "mute", "block"];
        var routes = relations
            .SelectMany(relation => new[] { method, "DELETE" }, (relation, verb) => $"{verb} {root}/users/2/{relation}")
            .ToList();
        routes.ForEach(route => api.On(route, new { data = new { id = "2" } }));
        var pictures = new[] { new { data = Convert.ToBase64String("GIF89a"u8), alt = "A tern" } };

        var wordless = await SendAsync(new { action = "post", pictures });
        await SendAsync(
            new
            {
                action = "post",
                text = "Look",
                pictures,
            }
        );
        await DoAsync(status, "follow", "unfollow", "mute", "unmute", "block", "unblock");

        wordless.AssertRefused(System.Net.HttpStatusCode.BadRequest, "needs a text");
        Assert.Contains("name=\"content\"; filename=", api.Writes[0].Body);
        var embed = annotations
            .Trim()
            .Replace("FILE", """{"file_id":"8","file_token":"ft","format":"oembed"},"description":"A tern" """.Trim());
        Assert.Equal([$$"""POST {{root}}/posts {"text":"Look",{{embed}}}""", .. routes], api.WrittenLines.Skip(1));
    }

    private static object Post(string id, string text, string? answers = null) =>
        new
        {
            id,
            text,
            created_at = "2026-01-01T00:00:00Z",
            reply_to = answers,
            is_nsfw = true,
            you_reposted = true,
            user = new { id = "2", username = "wren" },
        };

    private async Task ActAsync(string status)
    {
        Assert.Equal(["First", "Answer"], await ThreadAsync(status));
        Assert.True((await ReadAsync("post", status)).Json.Field("reposted").GetBoolean());
        Assert.Equal("6", Result((await SendAsync(new { action = "post", text = "Hello" })).Ok).Text("id"));
        await SendReplyToAsync(status, "Yes");
        await DoAsync(status, "like", "unlike", "repost", "unrepost");
        Assert.False((await ReadAsync("post", status)).Json.Field("reposted").GetBoolean());
    }

    private async Task<(StandInApi Api, string Status)> StartAsync(
        string type,
        string root,
        string home,
        string thread,
        string method,
        string like
    )
    {
        var api = await NetworkAsync();
        api.On($"GET {root}/{home}", new { data = new[] { Post("5", "First") } });
        api.On($"GET {root}/users/me", new { data = new { id = "1", username = "me" } });
        api.On($"GET {root}/posts/5/{thread}", request =>
            request.Line.EndsWith("&count=200&before_id=7", StringComparison.Ordinal)
                ? new { meta = new { more = false, min_id = "5" }, data = new[] { Post("5", "First") } }
                : new { meta = new { more = true, min_id = "7" }, data = new[] { Post("7", "Answer", "5") } }
        );
        api.On($"POST {root}/posts", new Answer(201, new { data = Post("6", "Hello") }));
        var post = $"{root}/posts/5";
        string[] routes =
        [
            $"GET {post}",
            $"DELETE {post}",
            $"{method} {post}/{like}",
            $"DELETE {post}/{like}",
            $"{method} {post}/repost",
            $"DELETE {post}/repost",
        ];
        foreach (var route in routes)
        {
            api.On(route, new { data = Post("5", "First") });
        }

        var source = new
        {
            type,
            url = api.Url($"{root}/"),
            token = "tok-1",
            paused = true,
        };
        await FollowAsync(source);
        return (api, $"{type}:{api.Host}:5");
    }
}
