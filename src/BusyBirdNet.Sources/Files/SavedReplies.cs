using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.AppNet;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.TenCenturies;
using BusyBirdNet.Sources.Twitter;

namespace BusyBirdNet.Sources.Files;

/// <summary>Tells by its shape which network a saved reply or post is from, and hands it to that network's mapper.</summary>
internal sealed class SavedReplies(FileHints hints, DateTimeOffset now)
{
    private static readonly Uri UnknownServer = new($"https://{StatusOrigin.UnknownHost}/");
    private static readonly string[] Envelopes = ["data", "feed", "posts", "thread", "results", "items", "tweet"];
    private static readonly string[] TweetFields =
    [
        "id_str",
        "truncated",
        "favorited",
        "retweet_count",
        "from_user",
        "sender_screen_name",
    ];

    private Uri? server;

    /// <summary>Whether it is a network's. Every value comes here before any is listed, as only some show which server numbered them.</summary>
    public bool Notice(JsonElement value)
    {
        var posts = Posts(value);
        server ??= posts?.Select(ServerOf).FirstOrDefault(found => found is not null);
        return posts is not null;
    }

    /// <summary>Null if it is no network's.</summary>
    public IReadOnlyList<ListedStatus>? List(JsonElement value) =>
        Posts(value)?.SelectMany(post => MapperOf(post)?.Invoke() ?? []).ToList();

    public IReadOnlyList<ListedStatus> ListTweets(JsonElement reply)
    {
        JsonElement[] tweets = reply.ValueKind == JsonValueKind.Array ? [.. reply.EnumerateArray()] : [reply];
        server ??= tweets.Select(ServerOf).FirstOrDefault(found => found is not null);
        return [.. tweets.Where(tweet => Tweets.OwnId(tweet) is not null).SelectMany(Tweet)];
    }

    private static Uri? ServerOf(JsonElement post) =>
        (
            post.Field("account").Text("acct")?.Contains('@') == false ? post.Field("account").Address("url")
            : post.Field("user").Flag("is_local") ? post.Field("user").Address("statusnet_profile_url")
            : post.Flag("is_local") ? post.Address("external_url")
            : null
        )
            is { } local
            ? new Uri(local, "/")
            : null;

    // Our own statuses look like tweets too, but have none of the fields that only an API writes.
    private static bool IsTweet(JsonElement post) =>
        Tweets.OwnId(post)?.All(char.IsAsciiDigit) == true
        && (
            TweetFields.Any(name => !post.Field(name).IsAbsent())
            || !post.Field("user").Field("protected").IsAbsent()
            || !post.Field("user").Field("profile_background_color").IsAbsent()
        );

    private List<JsonElement>? Posts(JsonElement value)
    {
        if (!value.Field("busybird").IsAbsent() || !value.Field(ExportMark.Name).IsAbsent())
        {
            return null;
        }

        if (MapperOf(value) is not null)
        {
            return [value];
        }

        var body = (value.Text("id") ?? value.Text("text") ?? value.Text("created_at")) is null
            ? Envelopes
                .Select(name => value.Field(name))
                .FirstOrDefault(field => field.ValueKind is JsonValueKind.Array or JsonValueKind.Object)
            : default;
        List<JsonElement>? posts = body.ValueKind switch
        {
            JsonValueKind.Array => [.. body.EnumerateArray()],
            JsonValueKind.Object => [body],
            _ => null,
        };
        return posts is [] || posts?.Exists(post => MapperOf(post) is not null) == true ? posts : null;
    }

    private Func<IReadOnlyList<ListedStatus>>? MapperOf(JsonElement post) =>
        post.Text("id") is not null
        && post.Object("account") is { } account
        && post.Text("text") is null
        && (account.Text("acct") ?? post.Text("content")) is not null
            ? () =>
                new MastodonStatuses(Site(server), Origin(MastodonSource.Kind)).List(
                    JsonSerializer.SerializeToElement(new[] { post }, StatusWriter.Json)
                )
        : (post.Object("post") ?? post).Text("uri")?.Contains("/app.bsky.feed.post/", StringComparison.Ordinal) == true
            ? () => new BlueskyStatuses(Origin(BlueskySource.Kind), loggedIn: true).List([post])
        : post.Text("guid") is not null && !post.Field("persona").IsAbsent()
            ? () => new TenCenturiesStatuses(Site(null), Origin(TenCenturiesSource.Kind)).List([post])
        : post.Text("id") is not null
        && post.Text("thread_id") is not null
        && (post.Object("counts") ?? post.Object("content")) is not null
            ? () => new AppNetStatuses(Site(new Uri("https://api.pnut.io/")), Origin(AppNetSource.Pnut)).List([post])
        : post.Text("id") is not null
        && !post.Field("num_replies").IsAbsent()
        && (post.Text("thread_id") is not null || !post.Field("machine_only").IsAbsent())
            ? () => new AppNetStatuses(Site(new Uri("https://api.app.net/")), Origin(AppNetSource.AppNet)).List([post])
        : IsTweet(post) ? () => Tweet(post)
        : null;

    private IReadOnlyList<ListedStatus> Tweet(JsonElement tweet)
    {
        var imitation =
            (
                tweet.Text("statusnet_html")
                ?? tweet.Text("statusnet_conversation_id")
                ?? tweet.Field("user").Text("statusnet_profile_url")
            )
            is not null;
        var api = hints.Url ?? (imitation ? new Uri(server ?? UnknownServer, "/api/") : TwitterStatuses.TwitterApi);

        // An archive leaves out whose it is.
        if (hints.User is not null && tweet.Field("user").IsAbsent())
        {
            var signed = tweet.ToObject();
            signed["user"] = new JsonObject { ["screen_name"] = hints.User };
            tweet = JsonSerializer.SerializeToElement(signed, StatusWriter.Json);
        }

        return new Tweets(api, Origin(TwitterKind.Kind)).List(tweet);
    }

    private Uri Site(Uri? found) => new(hints.Url ?? found ?? UnknownServer, "/");

    private StatusOrigin Origin(SourceKind kind) => new(null, (hints.Url ?? server)?.Host, null, kind.Name, 0, now);
}
