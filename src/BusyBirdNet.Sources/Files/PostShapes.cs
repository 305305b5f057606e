using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Twitter;

namespace BusyBirdNet.Sources.Files;

/// <summary>The networks whose saved posts can be imported.</summary>
internal enum PostShape
{
    Unknown,
    Mastodon,
    Bluesky,
    TenCenturies,
    Pnut,
    AppNet,
    Twitter,
}

/// <summary>Tells by its fields which network a saved post is from.</summary>
internal static class PostShapes
{
    private static readonly string[] MastodonFields = ["content", "reblog", "media_attachments", "type"];

    private static readonly string[] TweetTextFields = ["text", "full_text", "retweeted_status", "extended_tweet"];

    private static readonly string[] TweetFields =
    [
        "id_str",
        "truncated",
        "favorited",
        "retweet_count",
        "from_user",
        "sender_screen_name",
    ];

    public static PostShape Detect(JsonElement post) =>
        post switch
        {
            _ when IsMastodon(post) => PostShape.Mastodon,
            _ when IsBluesky(post) => PostShape.Bluesky,
            _ when IsTenCenturies(post) => PostShape.TenCenturies,
            _ when IsPnut(post) => PostShape.Pnut,
            _ when IsAppNet(post) => PostShape.AppNet,
            _ when IsTweet(post) => PostShape.Twitter,
            _ => PostShape.Unknown,
        };

    private static bool IsMastodon(JsonElement post)
    {
        if (!HasText(post, "id") || post.Object("account") is not { } account || HasText(post, "text"))
        {
            return false;
        }

        // Reports and the records of moderators also have an id and an account.
        var isPostOrNotification = MastodonFields.Any(name => Has(post, name));
        return (HasText(account, "acct") && isPostOrNotification) || HasText(post, "content");
    }

    private static bool IsBluesky(JsonElement post)
    {
        var uri = (post.Object("post") ?? post).Text("uri");
        return uri is not null && uri.Contains("/app.bsky.feed.post/", StringComparison.Ordinal);
    }

    private static bool IsTenCenturies(JsonElement post) => HasText(post, "guid") && Has(post, "persona");

    private static bool IsPnut(JsonElement post) =>
        HasText(post, "id")
        && HasText(post, "thread_id")
        && (post.Object("counts") ?? post.Object("content")) is not null;

    private static bool IsAppNet(JsonElement post) =>
        HasText(post, "id") && Has(post, "num_replies") && (HasText(post, "thread_id") || Has(post, "machine_only"));

    private static bool IsTweet(JsonElement post)
    {
        var id = TweetMapper.ServerIdOf(post);
        if (id is null || !id.All(char.IsAsciiDigit))
        {
            return false;
        }

        // Users, lists and saved searches have such ids too.
        if (!TweetTextFields.Any(name => Has(post, name)))
        {
            return false;
        }

        // Our own statuses look like tweets too, but have none of the fields that only an API writes.
        var user = post.Field("user");
        return TweetFields.Any(name => Has(post, name))
            || Has(user, "protected")
            || Has(user, "profile_background_color");
    }

    private static bool Has(JsonElement parent, string name) => !parent.Field(name).IsAbsent();

    private static bool HasText(JsonElement parent, string name) => parent.Text(name) is not null;
}
