using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Maps tweets, search results and direct messages, of Twitter or of a server that imitates it.</summary>
/// <param name="api">The base of the API whose ids they carry.</param>
internal sealed class Tweets(Uri api, StatusOrigin origin)
{
    private const int MaxNesting = 2;

    private bool IsTwitter =>
        api.Host == "twitter.com"
        || api.Host.EndsWith(".twitter.com", StringComparison.Ordinal)
        || api.Host == "api.x.com";

    public static string? OwnId(JsonElement item) => item.Text("id_str") ?? item.Text("id");

    /// <summary>In the form that BusyBird's Twitter filter gives, so that a tweet is one status whether it was polled or posted.</summary>
    public static string Id(Uri api, string id) =>
        $"{api.GetLeftPart(UriPartial.Path).TrimEnd('/')}/statuses/show/{id}.json";

    public string Id(string id) => Id(api, id);

    /// <param name="reply">A list, a search's envelope or one tweet.</param>
    public IReadOnlyList<ListedStatus> List(JsonElement reply)
    {
        var list = ((string[])["statuses", "results", "items"])
            .Select(name => reply.Field(name))
            .FirstOrDefault(field => field.ValueKind == JsonValueKind.Array, reply);
        return
        [
            .. (OwnId(list) is null ? list.Posts("Twitter") : [list])
                .Where(tweet => OwnId(tweet) is not null)
                .Select(tweet => new ListedStatus(IdOf(tweet), () => Read(tweet, 0).ToStatus(origin))
                {
                    Position = OwnId(tweet),
                }),
        ];
    }

    private static bool IsMessage(JsonElement tweet) =>
        tweet.Object("sender") is not null || tweet.Text("sender_screen_name") is not null;

    private static Media? ReadMedia(JsonElement file)
    {
        var (still, description) = (file.Text("media_url_https") ?? file.Text("media_url"), file.Text("ext_alt_text"));
        var video = file.Field("video_info")
            .Items("variants")
            .Where(variant => variant.Text("content_type") == "video/mp4")
            .OrderBy(variant => variant.Number("bitrate"))
            .LastOrDefault();
        return Media.Of(video.Text("url"), "video/mp4", description, still) ?? Media.Of(still, "image", description);
    }

    // The two fields hold the same point, in opposite orders.
    private static Place? ReadPlace(JsonElement tweet)
    {
        var point = tweet
            .Field("coordinates")
            .Items("coordinates")
            .Reverse()
            .Concat(tweet.Field("geo").Items("coordinates"))
            .Select(degrees => degrees.Text())
            .ToList();
        return Place.Of(
            tweet.Field("place").Text("full_name"),
            point.ElementAtOrDefault(0),
            point.ElementAtOrDefault(1)
        );
    }

    private static bool IsPage(JsonElement attachment) =>
        attachment.Text("mimetype")?.Contains("html", StringComparison.Ordinal) == true;

    // Messages are numbered apart from tweets.
    private string IdOf(JsonElement tweet) =>
        Id(OwnId(tweet) ?? "") is var id && IsMessage(tweet)
            ? id.Replace("/statuses/show/", "/direct_messages/show/", StringComparison.Ordinal)
            : id;

    private string? LinkTo(EntityKind kind, string? name) =>
        !IsTwitter || name is null
            ? null
            : $"https://twitter.com/{(kind == EntityKind.Tag ? "hashtag/" : "")}{name.Segment()}";

    private Uri? PageOf(string? screenName, string? id, JsonElement tweet) =>
        id is null || api.Host == StatusOrigin.UnknownHost ? null
        : IsTwitter ? WebAddress.Parse($"https://twitter.com/{(screenName ?? "i").Segment()}/status/{id.Segment()}")
        : tweet.Text("statusnet_html") is not null && tweet.Text("friendica_html") is null
            ? new Uri(api, $"/notice/{id.Segment()}")
        : null;

    private Post Read(JsonElement tweet, int depth)
    {
        var (id, whole) = (OwnId(tweet), tweet.Object("extended_tweet") ?? tweet);
        var (user, isMessage) = (tweet.Object("user") ?? tweet.Field("sender"), IsMessage(tweet));
        var author = ReadAuthor(tweet, user);
        var post = new Post(IdOf(tweet), tweet.Time("created_at"), author, PostText.Empty)
        {
            Permalink = isMessage ? null : tweet.Address("external_url") ?? PageOf(author?.ScreenName, id, tweet),
            Visibility =
                isMessage ? Visibility.Direct
                : user.Flag("protected") || tweet.Flag("friendica_private") ? Visibility.Private
                : Visibility.Public,
            Original = new
            {
                Id = id,
                Api = api.GetLeftPart(UriPartial.Path),
                Recipient = tweet.Text("recipient_screen_name"),
                Liked = tweet.IfSet("favorited"),
                Reposted = tweet.IfSet("retweeted"),
            },
        };

        // A retweet's own text may be cut.
        if (depth < MaxNesting && tweet.Object("retweeted_status") is { } original)
        {
            return post with { Repost = Read(original, depth + 1) };
        }

        var (above, answered) = (
            tweet.Text("in_reply_to_status_id_str") ?? tweet.Text("in_reply_to_status_id"),
            tweet.Text("in_reply_to_screen_name") ?? tweet.Text("to_user")
        );
        var attachments = tweet.Items("attachments").ToLookup(IsPage);
        return post with
        {
            Body = ReadText(whole),
            Language = tweet.Text("lang") ?? tweet.Text("iso_language_code"),
            IsSensitive = tweet.Flag("possibly_sensitive"),
            Reply = above is null or "0" ? null : new ReplyParent(Id(above), answered, PageOf(answered, above, tweet)),
            Thread = tweet.Text("statusnet_conversation_id") is { } conversation
                ? $"twitter:{api.Authority}:conversation:{conversation}"
                : null,
            Quote = depth < MaxNesting && tweet.Object("quoted_status") is { } quoted ? Read(quoted, depth + 1) : null,
            Media = (whole.Object("extended_entities") ?? whole.Field("entities"))
                .Items("media")
                .Select(ReadMedia)
                .Concat(
                    attachments[false]
                        .Select(file =>
                            Media.Of(file.Text("url"), file.Text("mimetype"), null, file.Text("large_thumb_url"))
                        )
                ),
            Card = attachments[true]
                .Where(page => page.Field("oembed").Text("title") is not null)
                .Select(page =>
                    LinkCard.Of(page.Text("url"), page.Field("oembed").Text("title"), null, page.Text("thumb_url"))
                )
                .FirstOrDefault(),
            Tags = tweet.Items("tags").Select(tag => tag.Text()),
            Place = ReadPlace(tweet),
        };
    }

    private Author? ReadAuthor(JsonElement tweet, JsonElement user)
    {
        var (owner, name) = (
            user.ValueKind == JsonValueKind.Object ? user : tweet,
            user.Text("screen_name") ?? tweet.Text("from_user") ?? tweet.Text("sender_screen_name")
        );
        return (name ?? user.Text("name")) is null
            ? null
            : new Author(
                OwnId(user) ?? tweet.Text("from_user_id_str") ?? tweet.Text("from_user_id"),
                name,
                user.Text("name") ?? tweet.Text("from_user_name"),
                owner.Address("profile_image_url_https") ?? owner.Address("profile_image_url"),
                user.Address("statusnet_profile_url") ?? WebAddress.Parse(LinkTo(EntityKind.Mention, name))
            );
    }

    private PostText ReadText(JsonElement tweet)
    {
        // GNU social and Friendica may cut the text, and give the links only in their HTML.
        if (tweet.Text("statusnet_html") is { } html)
        {
            return PostText
                .FromHtml(html, new Uri(api, "/"))
                .WithMentions(
                    tweet
                        .Items("attentions")
                        .Select(user => (user.Text("screen_name"), user.Text("id"), user.Text("profileurl")))
                );
        }

        var (text, entities) = (
            new TweetText(tweet.Text("full_text") ?? tweet.Text("text") ?? ""),
            tweet.Field("entities")
        );
        Entity Word(EntityKind kind, JsonElement entity, string? name) =>
            new(kind, text.RangeOf(entity.Field("indices")), name, LinkTo(kind, name));

        return new PostText(
            text.Text,
            [
                .. entities
                    .Items("urls")
                    .Concat(entities.Items("media").Take(1))
                    .Select(link => new Entity(
                        EntityKind.Link,
                        text.RangeOf(link.Field("indices")),
                        link.Text("display_url"),
                        link.Text("url")
                    )
                    {
                        Expanded = link.Text("expanded_url"),
                    }),
                .. entities.Items("hashtags").Select(tag => Word(EntityKind.Tag, tag, tag.Text("text"))),
                .. entities
                    .Items("user_mentions")
                    .Select(user => Word(EntityKind.Mention, user, user.Text("screen_name")) with { Id = OwnId(user) }),
            ]
        ).WithFoundEntities(LinkTo);
    }
}
