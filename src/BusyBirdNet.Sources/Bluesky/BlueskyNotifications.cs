using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Reads an account's notifications. It marks none as seen on Bluesky.</summary>
internal sealed class BlueskyNotifications(Poll poll, BlueskyClient client, Moderation moderation, StatusOrigin origin)
{
    private const int MaxPostsAtOnce = 25;
    private const int MaxReasonLength = 60;

    private readonly BlueskyMapper mapper = new(origin, loggedIn: true, moderation);

    public async Task<StreamPage> ReadPageAsync(string? cursor, CancellationToken cancellation)
    {
        var reply = await client.GetAsync(
            "app.bsky.notification.listNotifications",
            [("limit", "100"), ("cursor", cursor)],
            cancellation
        );
        var notifications = reply
            .Field("notifications")
            .Posts("Bluesky")
            .Where(item => item.Text("uri") is not null)
            .ToList();
        var posts = await ReadPostsAsync(notifications.Where(item => !poll.WasListed(IdOf(item))), cancellation);
        await moderation.LearnLabelsAsync(client, notifications.Concat(posts.Values), cancellation);
        var statuses = notifications.ConvertAll(item => ToListedStatus(item, posts));
        return new StreamPage(statuses, reply.Text("cursor"));
    }

    private static bool AnnouncesPost(JsonElement notification) =>
        notification.Text("reason") is "reply" or "mention" or "quote" or "subscribed-post";

    // A notification of a post takes the post's id, so that the home timeline does not bring the post again.
    private static string IdOf(JsonElement notification)
    {
        var uri = notification.Text("uri");
        return BlueskyMapper.Id(
            AnnouncesPost(notification) ? uri : $"notification:{notification.Text("reason")}:{uri}"
        );
    }

    /// <summary>The post that is announced, liked or reposted.</summary>
    private static string? PostUriOf(JsonElement notification)
    {
        var named = AnnouncesPost(notification) ? notification : notification.Field("record").Field("subject");
        var uri = named.Text("uri");
        return RecordUri.Parse(uri)?.Collection == BlueskyRepository.Posts ? uri : null;
    }

    private static string Describe(JsonElement notification)
    {
        var reason = notification.Text("reason") ?? "";
        var subject = RecordUri.Parse(notification.Text("reasonSubject"));
        return reason switch
        {
            "like" when subject?.Collection == "app.bsky.feed.generator" => "Liked your feed.",
            "like" => "Liked your post.",
            "repost" => "Reposted your post.",
            "like-via-repost" => "Liked your repost.",
            "repost-via-repost" => "Reposted your repost.",
            "follow" => "Followed you.",
            "starterpack-joined" => "Joined through your starter pack.",
            "verified" => "Verified you.",
            "unverified" => "No longer verifies you.",
            _ => $"Notification: {Excerpt.Line(reason.Replace('-', ' '), MaxReasonLength)}.",
        };
    }

    /// <summary>A notification has a post's text, but not its pictures, its quote or its counts.</summary>
    private async Task<Dictionary<string, JsonElement>> ReadPostsAsync(
        IEnumerable<JsonElement> notifications,
        CancellationToken cancellation
    )
    {
        var posts = new Dictionary<string, JsonElement>();
        var uris = notifications.Select(PostUriOf).OfType<string>().Distinct();
        foreach (var batch in uris.Chunk(MaxPostsAtOnce))
        {
            (string, string?)[] query = [.. batch.Select(uri => ("uris", (string?)uri))];
            var reply = await client.GetAsync("app.bsky.feed.getPosts", query, cancellation);
            foreach (var post in reply.Items("posts"))
            {
                posts[post.Text("uri") ?? ""] = post;
            }
        }

        return posts;
    }

    // There is no version, as a post that was listed before is not read again.
    private ListedStatus ToListedStatus(JsonElement notification, Dictionary<string, JsonElement> posts)
    {
        var position = notification.Time("indexedAt").Position();
        var post = posts.GetValueOrDefault(PostUriOf(notification) ?? "");
        if (AnnouncesPost(notification))
        {
            var announced = mapper.List([post.IsAbsent() ? notification : post])[0];
            return announced with { Position = position, Version = null };
        }

        return new ListedStatus(IdOf(notification), () => ReadNotification(notification, post).ToStatus(origin))
        {
            Position = position,
            State = moderation.Judge(notification).IsLeftOut ? ListedState.Withheld : ListedState.Present,
        };
    }

    /// <param name="post">Undefined if the notification is about none, or it has been deleted.</param>
    private Post ReadNotification(JsonElement notification, JsonElement post)
    {
        var author = BlueskyMapper.ReadAuthor(notification.Field("author"));
        var subject = post.IsAbsent() ? null : mapper.ReadQuoted(post);
        var body = new PostText(Describe(notification), []);
        return new Post(IdOf(notification), notification.Time("indexedAt"), author, body)
        {
            Quote = subject,
            Permalink = subject?.Permalink ?? author?.Page,
            Visibility = Visibility.Direct,
            Original = new { Id = notification.Text("uri"), Notification = notification.Text("reason") },
        };
    }
}
