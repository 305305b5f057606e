using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Sending;

public sealed class TwitterSendingTests : SendingTest
{
    [Fact]
    public async Task Each_action_is_the_request_of_the_first_version()
    {
        var (api, status) = await StartAsync("/1");
        Assert.Equal((1 + 1 + 20, 140), await MeasureAsync("e\u0301鳥https://example.org/"));
        Assert.Equal("Hello", (await ReadAsync("post", status)).Json.Field("status").Text("text"));
        Assert.Equal(["Above", "Hello"], await ThreadAsync(status));
        await SendAsync(new { action = "post", text = "Cafe\u0301" });
        await SendReplyToAsync(status, "@wrenna Yes");
        await DoAsync(status, "like", "unlike", "repost", "unrepost", "delete");
        Assert.Equal(
            [
                "POST /1/statuses/update.json status=Caf\u00E9",
                "POST /1/statuses/update.json status=@wren @wrenna Yes&in_reply_to_status_id=20",
                "POST /1/favorites/create/20.json",
                "POST /1/favorites/destroy/20.json",
                "POST /1/statuses/retweet/20.json",
                "POST /1/statuses/destroy/31.json",
                "POST /1/statuses/destroy/20.json id=20",
            ],
            api.WrittenLines
        );
        Assert.All(api.Writes, request =>
            Assert.Equal($"Basic {Convert.ToBase64String("me:hunter22"u8)}", request.Headers["Authorization"])
        );
    }

    [Fact]
    public async Task The_second_version_counts_by_weight_and_signs_the_form()
    {
        var (api, status) = await StartAsync("/1.1", oauth: true);
        api.On("POST /1.1/favorites/create.json", Tweet(20, "Hello"));
        api.On("POST /1.1/statuses/unretweet/20.json", Tweet(20, "Hello"));
        Assert.Equal((1 + 2 + 2 + 1 + 23, 280), await MeasureAsync("a鳥👩‍👩‍👧 https://example.org/"));
        await SendAsync(new { action = "post", text = "a b+c" });
        await DoAsync(status, "like", "unrepost");
        Assert.Equal(
            [
                "POST /1.1/statuses/update.json status=a b+c",
                "POST /1.1/favorites/create.json id=20",
                "POST /1.1/statuses/unretweet/20.json",
            ],
            api.WrittenLines
        );

        AssertSigned(api, api.Writes[0], "/1.1/statuses/update.json", "status=a%20b%2Bc");
    }

    [Fact]
    public async Task The_second_version_quotes_follows_mutes_blocks_and_signs_any_other_request()
    {
        var (api, status) = await StartAsync("/1.1", oauth: true);
        string[] relations = ["friendships", "mutes/users", "blocks"];
        var paths = relations.SelectMany(relation => new[] { $"{relation}/create", $"{relation}/destroy" }).ToList();
        paths.ForEach(path => api.On($"POST /1.1/{path}.json", new { id = 2 }));
        api.On("GET /1.1/lists/any.json", new { id = 5 });
        api.On("POST /1.1/lists/any.json", new { id = 5 });

        await DoAsync(status, "follow", "unfollow", "mute", "unmute", "block", "unblock");
        await SendAsync(
            new
            {
                action = "quote",
                status,
                text = "Look",
            }
        );
        foreach (var method in (string[])["GET", "POST"])
        {
            var call = new
            {
                account = "twitter",
                method,
                path = "lists/any.json",
                parameters = new { name = "a b+鳥" },
            };
            (await Api.PostAsync("api/call", JsonSerializer.Serialize(call))).EnsureSuccess();
            var request = api.All.Last(asked => asked.Line.Contains("lists/any", StringComparison.Ordinal));
            AssertSigned(api, request, "/1.1/lists/any.json", "name=a%20b%2B%E9%B3%A5");
        }

        Assert.Equal(
            [
                .. paths.Select(path => $"POST /1.1/{path}.json user_id=2"),
                "POST /1.1/statuses/update.json status=Look&attachment_url=https://twitter.com/i/status/20",
                "POST /1.1/lists/any.json name=a b+鳥",
            ],
            api.WrittenLines
        );
    }

    [Fact]
    public async Task A_compatible_server_has_its_own_limit_paths_and_conversations()
    {
        var (api, status) = await StartAsync("/api");
        api.On("GET /api/statusnet/config.json", new { site = new { textlimit = "5000" } });
        api.On("POST /api/favorites/create/20.json", new Answer(404, ""));
        api.On("POST /api/favorites/create.json", Tweet(20, "Hello"));
        api.On("POST /api/statuses/retweet/20.json", Tweet(20, "Hello"));
        api.On("POST /api/statuses/unretweet/20.json", new Answer(404, new { error = "Not implemented" }));
        var inConversation = new
        {
            id = 20,
            text = "Hello",
            statusnet_conversation_id = 4,
        };
        api.On("GET /api/statuses/show/20.json", inConversation);
        api.On("GET /api/statusnet/conversation/4.json", new[] { Tweet(21, "Below", 20) });
        Assert.Equal((1, 5000), await MeasureAsync("a"));
        Assert.Equal(["Hello", "Below"], await ThreadAsync(status));
        await DoAsync(status, "like", "repost");

        // It answered the retweet with the original, which is not to be destroyed.
        Assert.Equal("failed", Outcomes(await SendAsync(new { action = "unrepost", status })));
        Assert.Equal(
            [
                "POST /api/favorites/create/20.json",
                "POST /api/favorites/create.json id=20",
                "POST /api/statuses/retweet/20.json",
                "POST /api/statuses/unretweet/20.json",
            ],
            api.WrittenLines
        );
    }

    [Fact]
    public async Task XML_is_written_to_and_its_errors_are_read()
    {
        var api = await NetworkAsync();
        api.On("POST /1/statuses/update.xml", "<status><id>30</id><text>Hi</text></status>");
        var source = new
        {
            type = "twitter",
            url = api.Url("/1/"),
            format = "xml",
            token = "tok-1",
            paused = true,
        };
        await FollowAsync(source, read: false);
        Assert.Equal("30", Result((await SendAsync(new { action = "post", text = "Hi" })).Ok).Text("id"));
        api.On("POST /1/statuses/update.xml", new Answer(403, "<hash><error>Over &quot;140&quot;</error></hash>"));
        var refused = await SendAsync(new { action = "post", text = "Hi" });
        refused.AssertRefused(HttpStatusCode.BadGateway, "It said: Over \"140\"");
    }

    [Fact]
    public async Task An_ignored_repeat_is_not_called_sent_a_refusal_is_shown_and_silence_is_left_to_the_reader()
    {
        var (api, _) = await StartAsync("/1");
        api.On("POST /1/statuses/unretweet/20.json", Tweet(20, "Hello"));
        api.On("POST /1/statuses/update.json", Tweet(3, "Hello", age: TimeSpan.FromDays(1)));
        var repeated = await SendAsync(new { action = "post", text = "Hello" });
        repeated.AssertRefused(HttpStatusCode.BadGateway, "answered with an older status");

        var duplicate = new { code = 187, message = $"A duplicate, {Convert.ToBase64String("me:hunter22"u8)}" };
        var refusal = new Answer(403, new { errors = new[] { duplicate } });
        await AssertRefusalAndSilenceAsync(api, "20", refusal, "A duplicate, ***", hasKeys: false);
    }

    /// <param name="parameters">Those of the query and the form, escaped.</param>
    private static void AssertSigned(StandInApi api, Asked request, string path, params string[] parameters)
    {
        var header = request.Headers["Authorization"]["OAuth ".Length..];
        var fields = header
            .Split(", ")
            .Select(field => field.Split('='))
            .ToDictionary(field => field[0], field => field[1].Trim('"'));
        var signedFields = fields
            .Where(field => field.Key != "oauth_signature")
            .Select(field => $"{field.Key}={field.Value}")
            .Concat(parameters)
            .Order(StringComparer.Ordinal);
        var signed = string.Join('&', signedFields);
        var address = Uri.EscapeDataString(api.Url(path));
        var method = request.Line.Split(' ')[0];
        var baseString = Encoding.ASCII.GetBytes($"{method}&{address}&{Uri.EscapeDataString(signed)}");
        var expected = CryptographicOperations.HmacData(HashAlgorithmName.SHA1, "cs-1&ts-1"u8, baseString);
        Assert.Equal(Convert.ToBase64String(expected), Uri.UnescapeDataString(fields["oauth_signature"]));
    }

    private static object Tweet(
        int id,
        string text,
        int? answers = null,
        object? repeats = null,
        TimeSpan age = default
    ) =>
        new
        {
            id,
            text,
            created_at = (DateTimeOffset.UtcNow - age).ToString("r", CultureInfo.InvariantCulture),
            in_reply_to_status_id = answers,
            retweeted_status = repeats,
            user = new { id = 2, screen_name = "wren" },
        };

    private async Task<(StandInApi Api, string Status)> StartAsync(string root, bool oauth = false)
    {
        var api = await NetworkAsync();
        api.On($"GET {root}/statuses/home_timeline.json", request =>
            request.Line.Contains("max_id", StringComparison.Ordinal) ? [] : new[] { Tweet(20, "Hello", 10) }
        );
        api.On($"GET {root}/account/verify_credentials.json", new { id = 1, screen_name = "me" });
        api.On($"GET {root}/statuses/show/20.json", Tweet(20, "Hello", 10));
        api.On($"GET {root}/statuses/show/10.json", Tweet(10, "Above"));
        api.On($"POST {root}/statuses/update.json", request => Tweet(30, request.Form("status")!));
        api.On($"POST {root}/statuses/retweet/20.json", Tweet(31, "RT", repeats: Tweet(20, "Hello")));
        string[] paths = ["favorites/create/20", "favorites/destroy/20", "statuses/destroy/20", "statuses/destroy/31"];
        foreach (var path in paths)
        {
            api.On($"POST {root}/{path}.json", Tweet(20, "Hello"));
        }

        var url = api.Url($"{root}/");
        var withOAuth = new
        {
            type = "twitter",
            url,
            consumerKey = "ck-1",
            consumerSecret = "cs-1",
            token = "tk-1",
            tokenSecret = "ts-1",
            paused = true,
        };
        var withPassword = new
        {
            type = "twitter",
            url,
            username = "me",
            password = "hunter22",
            paused = true,
        };
        await FollowAsync(oauth ? withOAuth : withPassword);
        return (api, $"{url}statuses/show/20.json");
    }
}
