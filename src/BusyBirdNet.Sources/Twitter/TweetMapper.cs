using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Maps tweets, search results and direct messages, of Twitter or of a server that imitates it.</summary>
/// <param name="api">The base of the API that gave them their ids.</param>
internal sealed class TweetMapper(Uri api, StatusOrigin origin)
{
    private const int MaxNesting = 2;

    private static readonly string[] EnvelopeFields = ["statuses", "results", "items"];

    private bool IsTwitter =>
        api.Host == "twitter.com"
        || api.Host.EndsWith(".twitter.com", StringComparison.Ordinal)
        || api.Host == "api.x.com";

    /// <summary>The id that the server gave a tweet or a user.</summary>
    public static string? ServerIdOf(JsonElement item) => item.Text("id_str") ?? item.Text("id");

    /// <summary>
    /// The status id, in the form that BusyBird's Twitter filter gives, so that a tweet is one status whether it was
    /// polled or posted.
    /// </summary>
    public static string Id(Uri api, string id) =>
        $"{api.GetLeftPart(UriPartial.Path).TrimEnd('/')}/statuses/show/{id}.json";

    /// <summary>The status id of a direct message. Those are numbered apart from tweets.</summary>
    public static string DirectMessageId(Uri api, string id) =>
        Id(api, id).Replace("/statuses/show/", "/direct_messages/show/", StringComparison.Ordinal);

    public string Id(string id) => Id(api, id);

    /// <param name="reply">A list, a search's envelope or one tweet.</param>
    public IReadOnlyList<ListedStatus> List(JsonElement reply)
    {
        var content = EnvelopeFields
            .Select(name => reply.Field(name))
            .FirstOrDefault(field => field.ValueKind == JsonValueKind.Array, reply);
        var isSingleTweet = ServerIdOf(content) is not null;
        var tweets = isSingleTweet ? [content] : content.Posts("Twitter");
        return [.. tweets.Where(tweet => ServerIdOf(tweet) is not null).Select(ToListedStatus)];
    }

    private static bool IsDirectMessage(JsonElement tweet) =>
        tweet.Object("sender") is not null || tweet.Text("sender_screen_name") is not null;

    // Friendica's "user" is whoever boosted or owns the post, such as a group. That is the author only of a retweet.
    private static JsonElement UserOf(JsonElement tweet)
    {
        var writer = tweet.Object("retweeted_status") is null ? tweet.Object("friendica_author") : null;
        return writer ?? tweet.Object("user") ?? tweet.Field("sender");
    }

    private static Visibility ReadVisibility(JsonElement tweet, JsonElement user)
    {
        if (IsDirectMessage(tweet))
        {
            return Visibility.Direct;
        }

        return user.Flag("protected") || tweet.Flag("friendica_private") ? Visibility.Private : Visibility.Public;
    }

    private ListedStatus ToListedStatus(JsonElement tweet) =>
        new(StatusIdOf(tweet), () => ReadPost(tweet, depth: 0).ToStatus(origin)) { Position = ServerIdOf(tweet) };

    private string StatusIdOf(JsonElement tweet)
    {
        var id = ServerIdOf(tweet) ?? "";
        return IsDirectMessage(tweet) ? DirectMessageId(api, id) : Id(id);
    }

    /// <summary>The page of a tag or a user, which is known only for Twitter itself.</summary>
    private string? LinkTo(EntityKind kind, string? name)
    {
        if (!IsTwitter || name is null)
        {
            return null;
        }

        var prefix = kind == EntityKind.Tag ? "hashtag/" : "";
        return $"https://twitter.com/{prefix}{name.EscapeSegment()}";
    }

    /// <param name="tweet">Any tweet of the server. Its fields show which software the server runs.</param>
    private Uri? PermalinkOf(string? screenName, string? id, JsonElement tweet)
    {
        if (id is null || api.Host == StatusOrigin.UnknownHost)
        {
            return null;
        }

        if (IsTwitter)
        {
            return WebAddress.Parse(
                $"https://twitter.com/{(screenName ?? "i").EscapeSegment()}/status/{id.EscapeSegment()}"
            );
        }

        var isGnuSocial = tweet.Text("statusnet_html") is not null && tweet.Text("friendica_html") is null;
        return isGnuSocial ? new Uri(api, $"/notice/{id.EscapeSegment()}") : null;
    }

    private Post ReadPost(JsonElement tweet, int depth)
    {
        var post = ReadMetadata(tweet);
        var mayNest = depth < MaxNesting;

        // A retweet's own text may be cut, so only the original's is read.
        if (mayNest && tweet.Object("retweeted_status") is { } original)
        {
            return post with { Repost = ReadPost(original, depth + 1) };
        }

        var fullTweet = tweet.Object("extended_tweet") ?? tweet;
        var conversationId = tweet.Text("statusnet_conversation_id");
        return post with
        {
            Body = ReadText(fullTweet),
            Language = tweet.Text("lang") ?? tweet.Text("iso_language_code"),
            IsSensitive = tweet.Flag("possibly_sensitive"),
            Reply = ReadReplyParent(tweet),
            Thread = conversationId is null ? null : $"twitter:{api.Authority}:conversation:{conversationId}",
            Quote = mayNest && tweet.Object("quoted_status") is { } quoted ? ReadPost(quoted, depth + 1) : null,
            Media = TweetAttachments.ReadMedia(tweet, fullTweet),
            Counts = TweetCounts.Read(tweet),
            Card = TweetAttachments.ReadCard(tweet),
            Tags = tweet.Items("tags").Select(tag => tag.Text()),
            Place = TweetAttachments.ReadPlace(tweet),
        };
    }

    /// <summary>A post without its content, which is all that a retweet has of its own.</summary>
    private Post ReadMetadata(JsonElement tweet)
    {
        var id = ServerIdOf(tweet);
        var user = UserOf(tweet);
        var author = ReadAuthor(tweet, user);

        Uri? permalink = null;
        if (!IsDirectMessage(tweet))
        {
            permalink = tweet.Address("external_url") ?? PermalinkOf(author?.ScreenName, id, tweet);
        }

        return new Post(StatusIdOf(tweet), tweet.Time("created_at"), author, PostText.Empty)
        {
            Permalink = permalink,
            Visibility = ReadVisibility(tweet, user),
            Original = new
            {
                Id = id,
                Api = api.GetLeftPart(UriPartial.Path),
                Recipient = tweet.Text("recipient_screen_name"),
                RecipientId = ServerIdOf(tweet.Field("recipient")) ?? tweet.Text("recipient_id"),
                Liked = tweet.TrueOrNull("favorited"),
                Reposted = tweet.TrueOrNull("retweeted"),
            },
        };
    }

    private ReplyParent? ReadReplyParent(JsonElement tweet)
    {
        var parentId = tweet.Text("in_reply_to_status_id_str") ?? tweet.Text("in_reply_to_status_id");
        if (parentId is null or "0")
        {
            return null;
        }

        var parentAuthor = tweet.Text("in_reply_to_screen_name") ?? tweet.Text("to_user");
        return new ReplyParent(Id(parentId), parentAuthor, PermalinkOf(parentAuthor, parentId, tweet));
    }

    // A search result of v1 has no user object, and holds the author's fields itself.
    private Author? ReadAuthor(JsonElement tweet, JsonElement user)
    {
        var screenName = user.Text("screen_name") ?? tweet.Text("from_user") ?? tweet.Text("sender_screen_name");
        if (screenName is null && user.Text("name") is null)
        {
            return null;
        }

        var id = ServerIdOf(user)
            ?? tweet.Text("from_user_id_str")
            ?? tweet.Text("from_user_id")
            ?? tweet.Text("sender_id");
        var name = user.Text("name") ?? tweet.Text("from_user_name");
        var avatarOwner = user.ValueKind == JsonValueKind.Object ? user : tweet;
        var avatar = avatarOwner.Address("profile_image_url_https") ?? avatarOwner.Address("profile_image_url");
        var page = user.Address("statusnet_profile_url") ?? WebAddress.Parse(LinkTo(EntityKind.Mention, screenName));
        return new Author(id, screenName, name, avatar, page);
    }

    private PostText ReadText(JsonElement tweet)
    {
        // GNU social and Friendica may cut the text, and give the links only in their HTML.
        if (tweet.Text("statusnet_html") is { } html)
        {
            var mentions = tweet
                .Items("attentions")
                .Select(user => (user.Text("screen_name"), user.Text("id"), user.Text("profileurl")));
            return PostText.FromHtml(html, new Uri(api, "/")).WithMentions(mentions);
        }

        var text = new TweetText(tweet.Text("full_text") ?? tweet.Text("text") ?? "");
        var entities = ReadEntities(tweet.Field("entities"), text);
        return new PostText(text.Text, entities).WithFoundEntities(LinkTo);
    }

    private List<Entity> ReadEntities(JsonElement entities, TweetText text)
    {
        // All the media of a tweet share one link in its text.
        var links = entities.Items("urls").Concat(entities.Items("media").Take(1)).Select(ReadLink);
        var tags = entities.Items("hashtags").Select(ReadTag);
        var mentions = entities.Items("user_mentions").Select(ReadMention);
        return [.. links, .. tags, .. mentions];

        Entity ReadLink(JsonElement link) =>
            new(EntityKind.Link, text.RangeOf(link.Field("indices")), link.Text("display_url"), link.Text("url"))
            {
                Expanded = link.Text("expanded_url"),
            };

        Entity ReadTag(JsonElement tag)
        {
            var name = tag.Text("text");
            return new Entity(EntityKind.Tag, text.RangeOf(tag.Field("indices")), name, LinkTo(EntityKind.Tag, name));
        }

        Entity ReadMention(JsonElement user)
        {
            var name = user.Text("screen_name");
            var range = text.RangeOf(user.Field("indices"));
            return new Entity(EntityKind.Mention, range, name, LinkTo(EntityKind.Mention, name))
            {
                Id = ServerIdOf(user),
            };
        }
    }
}
