using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Maps Mastodon's statuses and notifications.</summary>
/// <param name="server">Whose ids they carry.</param>
internal sealed class MastodonStatuses(Uri server, StatusOrigin origin)
{
    private const int MaxNesting = 2;

    public static string Id(Uri server, string? id) => $"mastodon:{server.Authority}:{id}";

    public IReadOnlyList<ListedStatus> List(JsonElement reply) => List(reply.Posts("Mastodon"));

    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> items) =>
        [
            .. items
                .Where(item => item.Text("id") is not null)
                .Select(item =>
                {
                    // A notification that is itself a post has the post's id, so the home timeline does not bring it again.
                    var status = item.Text("type") switch
                    {
                        null => item,
                        "mention" or "status" or "quote" when item.Field("status").Text("id") is not null => item.Field(
                            "status"
                        ),
                        _ => (JsonElement?)null,
                    };
                    var listed = status is { } post
                        ? new ListedStatus(Id(post.Text("id")), () => Read(post, 0).ToStatus(origin))
                        {
                            Version = Version(post.Object("reblog") ?? post),
                        }
                        : new ListedStatus(Id($"notification:{item.Text("id")}"), () =>
                            ReadNotification(item).ToStatus(origin)
                        );
                    return listed with { Position = item.Text("id") };
                }),
        ];

    // Votes, link cards and a quote's approval all come after the post itself.
    private static string Version(JsonElement status) =>
        ShortHash.Of(
            status.Raw("edited_at"),
            status.Raw("content"),
            status.Raw("spoiler_text"),
            status.Raw("poll"),
            status.Field("card").Raw("url"),
            status.Field("quote").Raw("state")
        );

    private static Author? ReadAuthor(JsonElement account) =>
        account.ValueKind != JsonValueKind.Object
            ? null
            : new Author(
                account.Text("id"),
                account.Text("acct") ?? account.Text("username"),
                account.Text("display_name"),
                account.Address("avatar_static") ?? account.Address("avatar"),
                account.Address("url")
            );

    private static IEnumerable<Emoji> Emojis(params JsonElement[] owners) =>
        from emoji in owners.SelectMany(owner => owner.Items("emojis"))
        let address = emoji.Address("static_url") ?? emoji.Address("url")
        where address is not null && emoji.Text("shortcode") is not null
        select new Emoji(emoji.Text("shortcode")!, address.OriginalString);

    // A file that the server has not copied has the type "unknown", and only its remote address works.
    private static Media? ReadMedia(JsonElement file) =>
        file.Text("type") is "unknown"
            ? Media.Of(file.Text("remote_url") ?? file.Text("url"), null, file.Text("description"))
            : Media.Of(
                file.Text("url") ?? file.Text("remote_url"),
                file.Text("type") is "gifv" ? "video" : file.Text("type"),
                file.Text("description"),
                file.Text("preview_url")
            );

    private static PostPoll? ReadBallot(JsonElement poll) =>
        poll.Items("options")
            .Select(option => new PostPollOption(option.Text("title") ?? "", option.Number("votes_count")))
            .ToList()
            is [_, ..] options
            ? new PostPoll(
                options,
                poll.Number("voters_count") ?? poll.Number("votes_count"),
                poll.Flag("multiple"),
                poll.Flag("expired"),
                poll.Text("expires_at")
            )
            : null;

    private string Id(string? id) => Id(server, id);

    private Post Read(JsonElement status, int depth)
    {
        var (account, card, quoting) = (status.Field("account"), status.Field("card"), status.Field("quote"));
        var reblog = depth < MaxNesting ? status.Object("reblog") : null;
        var quote = depth < MaxNesting && quoting.Text("state") == "accepted" ? quoting.Object("quoted_status") : null;
        var post = new Post(Id(status.Text("id")), status.Time("created_at"), ReadAuthor(account), PostText.Empty)
        {
            Permalink = status.Address("url") ?? status.Address("uri"),
            Visibility = status.Text("visibility") switch
            {
                null or "public" => Visibility.Public,
                "unlisted" => Visibility.Unlisted,
                "direct" => Visibility.Direct,
                _ => Visibility.Private,
            },
            Emojis = Emojis(status, account, status.Field("poll")),
            Original = new
            {
                Id = status.Text("id"),
                Uri = status.Text("uri"),
                Server = server.AbsoluteUri,
                InReplyToId = status.Text("in_reply_to_id"),
                Liked = status.IfSet("favourited"),
                Reposted = status.IfSet("reblogged"),
            },
        };
        if (reblog is { } boosted)
        {
            var repost = Read(boosted, depth + 1);
            return post with { Repost = repost, Permalink = repost.Permalink };
        }

        return post with
        {
            Body = PostText
                .FromHtml(status.Text("content"), server, quote is null ? null : "quote-inline")
                .WithMentions(
                    status
                        .Items("mentions")
                        .Select(user => (user.Text("acct") ?? user.Text("username"), user.Text("id"), user.Text("url")))
                ),
            Warning = status.Text("spoiler_text"),
            Language = status.Text("language"),
            IsSensitive = status.Flag("sensitive"),
            Reply = ReadReply(status),
            Quote = quote is { } quoted ? Read(quoted, depth + 1) : null,
            Media = status.Items("media_attachments").Select(ReadMedia),
            Tags = status.Items("tags").Select(tag => tag.Text("name")),
            Card = LinkCard.Of(card.Text("url"), card.Text("title"), card.Text("description"), card.Text("image")),
            Ballot = ReadBallot(status.Field("poll")),
            EditedAt = status.Time("edited_at"),
        };
    }

    private ReplyParent? ReadReply(JsonElement status)
    {
        var to = status.Text("in_reply_to_account_id");
        var name = status
            .Items("mentions")
            .Append(status.Field("account"))
            .FirstOrDefault(user => to is not null && user.Text("id") == to)
            .Text("acct");
        return status.Text("in_reply_to_id") is { } id
            ? new ReplyParent(
                Id(id),
                name,
                new Uri(server, name is null ? $"web/statuses/{id.Segment()}" : $"./@{name.Segment()}/{id.Segment()}")
            )
            : null;
    }

    private Post ReadNotification(JsonElement notification)
    {
        var (type, author) = (notification.Text("type")!, ReadAuthor(notification.Field("account")));
        var about = notification.Object("status") is { } status ? Read(status, 1) : null;
        var text = type switch
        {
            "favourite" => "Favourited your post.",
            "reblog" => "Boosted your post.",
            "follow" => "Followed you.",
            "follow_request" => "Asked to follow you.",
            "poll" => "A poll has ended.",
            "update" => "Edited a post that you boosted.",
            "quoted_update" => "Edited a post that you quoted.",
            _ => $"Notification: {Excerpt.Line(type.Replace('_', ' '), 60)}.",
        };
        return new Post(
            Id($"notification:{notification.Text("id")}"),
            notification.Time("created_at"),
            author,
            new PostText(text, [])
        )
        {
            Quote = about?.Repost ?? about,
            Permalink = about?.Permalink ?? author?.Page,
            Visibility = Visibility.Direct,
            Emojis = Emojis(notification.Field("account")),
            Original = new
            {
                Id = notification.Text("id"),
                Notification = type,
                Server = server.AbsoluteUri,
            },
        };
    }
}
