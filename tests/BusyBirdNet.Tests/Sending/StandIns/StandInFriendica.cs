using System.Globalization;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>
/// Friendica's Twitter API, as its source has it. The home timeline has post 20, which @wren wrote and a group
/// boosted. The login, user 1, has had direct messages from @wren.
/// </summary>
internal sealed class StandInFriendica
{
    private static readonly object Me = new { id = 1, screen_name = "me" };
    private static readonly object Wren = new { id = 2, screen_name = "wren" };
    private static readonly object Group = new { id = 3, screen_name = "birders" };

    public StandInFriendica(StandInApi api)
    {
        Api = api;
        api.On("GET /api/account/verify_credentials.json", Me);
        api.On("GET /api/statusnet/config.json", new { site = new { textlimit = "200000", friendica = new { } } });
        api.On("GET /api/statuses/home_timeline.json", request => MaxId(request) >= 20 ? new[] { Post(20) } : []);
        api.On("GET /api/direct_messages.json", ListMessages);
        api.On("GET /api/direct_messages/sent.json", new[] { Message(900, Me, Wren) });
        api.On("POST /api/direct_messages/new.json", SendMessage);
        api.On("POST /api/direct_messages/destroy.json", new { result = "ok" });
        api.On("POST /api/statuses/update.json", Post(30));
        api.On("POST /api/statuses/retweet/20.json", Post(20));
        api.On("POST /api/statuses/destroy/20.json", Destroy);
        api.On("POST /api/media/upload.json", new { media_id = 7, media_id_string = "7" });
        api.On("POST /api/media/metadata/create.json", "");
        api.On("POST /api/v1/statuses/20/unreblog", new { id = "20" });
        foreach (var verb in (string[])["follow", "unfollow", "mute", "unmute", "block", "unblock"])
        {
            api.On($"POST /api/v1/accounts/2/{verb}", new { id = "2" });
        }
    }

    public StandInApi Api { get; }

    /// <summary>The received messages have the ids from 1 to this.</summary>
    public int MessageCount { get; set; } = 20;

    public string PostId => Api.Url("/api/statuses/show/20.json");

    public string MessageId(int id) => Api.Url($"/api/direct_messages/show/{id}.json");

    public object Source(string stream = "home") =>
        new
        {
            type = "twitter",
            url = Api.Url("/api/"),
            stream,
            username = "me",
            password = "hunter22",
            paused = true,
        };

    private static int MaxId(Asked request)
    {
        var query = QueryHelpers.ParseQuery(request.Line.Split('?')[^1]);
        return query.TryGetValue("max_id", out var id) ? int.Parse(id!, CultureInfo.InvariantCulture) : int.MaxValue;
    }

    private static object Message(int id, object sender, object recipient) =>
        new
        {
            id,
            text = $"Message {id}",
            sender,
            recipient,
        };

    private static object Post(int id) =>
        new
        {
            id,
            text = "Terns",
            user = Group,
            friendica_author = Wren,
            friendica_comments = 4,
            friendica_activities = new { like = new[] { Me, Wren }, announce = new[] { Group } },
            external_url = $"https://friendica.example/display/{id}",
            extended_entities = new
            {
                media = new[]
                {
                    Video("https://a.example/v.mp4", still: "https://a.example/still"),
                    Video("https://a.example/a.mp3", still: "https://a.example/a.mp3"),
                },
            },
        };

    private static object Video(string file, string still) =>
        new
        {
            type = "video",
            media_url_https = file,
            url = still,
        };

    private static object Destroy(Asked request) =>
        request.Form("id") is null ? new Answer(400, new { error = "Item id not found" }) : Post(20);

    private static object SendMessage(Asked request) =>
        request.Form("screen_name") == "stranger" ? new { error = -1 } : Message(901, Me, Wren);

    // Unlike that of the timelines, this max_id is exclusive.
    private object ListMessages(Asked request)
    {
        var ids = Enumerable.Range(1, MessageCount).Reverse().Where(id => id < MaxId(request));
        return ids.Take(100).Select(id => Message(id, Wren, Me));
    }
}
