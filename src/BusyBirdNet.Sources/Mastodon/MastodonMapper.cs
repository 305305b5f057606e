using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Maps Mastodon's statuses and notifications.</summary>
/// <param name="server">The server that gave them their ids.</param>
/// <param name="filterContext">Which of the account's filters apply. With null, none do.</param>
internal sealed class MastodonMapper(Uri server, StatusOrigin origin, string? filterContext = null)
{
    private const int MaxNesting = 2;
    private const int MaxTypeLength = 60;

    public static string Id(Uri server, string? id) => $"mastodon:{server.Authority}:{id}";

    public IReadOnlyList<ListedStatus> List(JsonElement reply) => List(reply.Posts("Mastodon"));

    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> items) =>
        [.. items.Where(item => item.Text("id") is not null).Select(ToListedStatus)];

    /// <summary>The item itself, or the new post that a notification announces. Null for other notifications.</summary>
    private static JsonElement? PostIn(JsonElement item)
    {
        var notificationType = item.Text("type");
        if (notificationType is null)
        {
            return item;
        }

        var announcesPost = notificationType is "mention" or "status" or "quote";
        var post = item.Field("status");
        return announcesPost && post.Text("id") is not null ? post : null;
    }

    private static string VersionOf(JsonElement status)
    {
        // Votes, link cards and a quote's approval all come after the post itself.
        var poll = status.Raw("poll");
        var cardUrl = status.Field("card").Raw("url");
        var quoteState = status.Field("quote").Raw("state");
        return ShortHash.Of(
            status.Raw("edited_at"),
            status.Raw("content"),
            status.Raw("spoiler_text"),
            poll,
            cardUrl,
            quoteState
        );
    }

    private static string? HandleOf(JsonElement account) => account.Text("acct") ?? account.Text("username");

    private static Author? ReadAuthor(JsonElement account)
    {
        if (account.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        var avatar = account.Address("avatar_static") ?? account.Address("avatar");
        return new Author(
            account.Text("id"),
            HandleOf(account),
            account.Text("display_name"),
            avatar,
            account.Address("url")
        );
    }

    private static Visibility ReadVisibility(JsonElement status)
    {
        // Akkoma has a visibility for a post that stays on its server. Mastodon's forks have a flag.
        var visibility = VisibilityNames.Read(status.Text("visibility"));
        return visibility <= Visibility.Unlisted && status.Flag("local_only") ? Visibility.Local : visibility;
    }

    private static PostCounts ReadCounts(JsonElement status) =>
        new(status.Number("replies_count"), status.Number("reblogs_count"), status.Number("favourites_count"));

    private static IEnumerable<Emoji> ReadEmojis(params JsonElement[] owners)
    {
        var emojis = owners.SelectMany(owner => owner.Items("emojis"));
        foreach (var emoji in emojis)
        {
            var shortcode = emoji.Text("shortcode");
            var address = emoji.Address("static_url") ?? emoji.Address("url");
            if (shortcode is not null && address is not null)
            {
                yield return new Emoji(shortcode, address.OriginalString);
            }
        }
    }

    private static Media? ReadMedia(JsonElement file)
    {
        var type = file.Text("type");
        var description = file.Text("description");

        // A file that the server has not copied has the type "unknown", and only its remote address works.
        if (type == "unknown")
        {
            return Media.Of(file.Text("remote_url") ?? file.Text("url"), null, description);
        }

        var url = file.Text("url") ?? file.Text("remote_url");
        return Media.Of(url, type == "gifv" ? "video" : type, description, file.Text("preview_url"));
    }

    private static LinkCard? ReadCard(JsonElement card) =>
        LinkCard.Of(card.Text("url"), card.Text("title"), card.Text("description"), card.Text("image"));

    private static PostPoll? ReadPoll(JsonElement poll)
    {
        var options = poll.Items("options")
            .Select(option => new PostPollOption(option.Text("title") ?? "", option.Number("votes_count")))
            .ToList();
        if (options.Count == 0)
        {
            return null;
        }

        var voters = poll.Number("voters_count") ?? poll.Number("votes_count");
        return new PostPoll(options, voters, poll.Flag("multiple"), poll.Flag("expired"), poll.Text("expires_at"));
    }

    private static string DescribeNotification(string type) =>
        type switch
        {
            "favourite" => "Favourited your post.",
            "reblog" => "Boosted your post.",
            "follow" => "Followed you.",
            "follow_request" => "Asked to follow you.",
            "poll" => "A poll has ended.",
            "update" => "Edited a post that you boosted.",
            "quoted_update" => "Edited a post that you quoted.",
            _ => $"Notification: {Excerpt.Line(type.Replace('_', ' '), MaxTypeLength)}.",
        };

    private string Id(string? id) => Id(server, id);

    private string NotificationId(JsonElement notification) => Id($"notification:{notification.Text("id")}");

    private MastodonFilters FiltersOf(JsonElement status, JsonElement boost = default) =>
        MastodonFilters.For(filterContext, status, status.Field("reblog"), boost);

    private ListedState StateOf(JsonElement status) =>
        FiltersOf(status).Hides ? ListedState.Withheld : ListedState.Present;

    private ListedStatus ToListedStatus(JsonElement item)
    {
        var position = item.Text("id");
        if (PostIn(item) is not { } post)
        {
            return new ListedStatus(NotificationId(item), () => ReadNotification(item).ToStatus(origin))
            {
                Position = position,
                State = StateOf(item.Field("status")),
            };
        }

        // A notification of a post takes the post's id, so that the home timeline does not bring the post again.
        return new ListedStatus(Id(post.Text("id")), () => ReadPost(post, depth: 0).ToStatus(origin))
        {
            Position = position,
            State = StateOf(post),
            Version = VersionOf(post.Object("reblog") ?? post),
        };
    }

    /// <param name="boost">The boost that brought the post, if one did.</param>
    private Post ReadPost(JsonElement status, int depth, JsonElement boost = default)
    {
        var filters = FiltersOf(status, boost);
        var post = ReadMetadata(status, isFiltered: filters.Warning is not null);
        var mayNest = depth < MaxNesting;
        if (mayNest && status.Object("reblog") is { } boosted)
        {
            var repost = ReadPost(boosted, depth + 1, boost: status);
            return post with { Repost = repost, Permalink = repost.Permalink };
        }

        var quote = mayNest ? ReadQuote(status, depth + 1) : null;
        return post with
        {
            Body = ReadText(status, hasQuote: quote is not null),
            Warning = filters.AddTo(status.Text("spoiler_text")),
            Language = status.Text("language"),
            IsSensitive = status.Flag("sensitive") || filters.BlursMedia,
            Reply = ReadReplyParent(status),
            Quote = quote,
            Media = status.Items("media_attachments").Select(ReadMedia),
            Tags = status.Items("tags").Select(tag => tag.Text("name")),
            Counts = ReadCounts(status),
            Card = ReadCard(status.Field("card")),
            Poll = ReadPoll(status.Field("poll")),
            EditedAt = status.Time("edited_at"),
        };
    }

    /// <summary>A post without its content, which is all that a boost has of its own.</summary>
    /// <param name="isFiltered">A filter adds to the warning, so the author's own is kept for replies.</param>
    private Post ReadMetadata(JsonElement status, bool isFiltered)
    {
        var account = status.Field("account");
        return new Post(Id(status.Text("id")), status.Time("created_at"), ReadAuthor(account), PostText.Empty)
        {
            Permalink = status.Address("url") ?? status.Address("uri"),
            Visibility = ReadVisibility(status),
            Emojis = ReadEmojis(status, account, status.Field("poll")),
            Original = new
            {
                Id = status.Text("id"),
                Uri = status.Text("uri"),
                Server = server.AbsoluteUri,
                InReplyToId = status.Text("in_reply_to_id"),
                Liked = status.TrueOrNull("favourited"),
                Reposted = status.TrueOrNull("reblogged"),
                Filtered = isFiltered ? true : (bool?)null,
                Warning = isFiltered ? status.Text("spoiler_text") : null,
            },
        };
    }

    private Post? ReadQuote(JsonElement status, int depth)
    {
        // Mastodon wraps the quoted post with the state of its approval. Akkoma and Pleroma give the post itself.
        var quote = status.Object("quote") ?? status.Field("pleroma").Field("quote");
        if (quote.Text("state") is { } state)
        {
            quote = state == "accepted" ? quote.Field("quoted_status") : default;
        }

        var isPost = quote.Text("id") is not null && quote.Object("account") is not null;
        return isPost && !FiltersOf(quote).Hides ? ReadPost(quote, depth) : null;
    }

    private PostText ReadText(JsonElement status, bool hasQuote)
    {
        // The link to a quoted post is left out when the post itself is shown.
        var omittedClass = hasQuote ? "quote-inline" : null;
        var mentions = status.Items("mentions").Select(user => (HandleOf(user), user.Text("id"), user.Text("url")));
        return PostText.FromHtml(status.Text("content"), server, omittedClass).WithMentions(mentions);
    }

    private ReplyParent? ReadReplyParent(JsonElement status)
    {
        if (status.Text("in_reply_to_id") is not { } parentId)
        {
            return null;
        }

        var parentAuthorId = status.Text("in_reply_to_account_id");
        var knownUsers = status.Items("mentions").Append(status.Field("account"));
        var parentAuthor = knownUsers.FirstOrDefault(user =>
            parentAuthorId is not null && user.Text("id") == parentAuthorId
        );
        var handle = parentAuthor.Text("acct");
        var path = handle is null
            ? $"web/statuses/{parentId.EscapeSegment()}"
            : $"./@{handle.EscapeSegment()}/{parentId.EscapeSegment()}";
        return new ReplyParent(Id(parentId), handle, new Uri(server, path));
    }

    private Post ReadNotification(JsonElement notification)
    {
        var type = notification.Text("type")!;
        var account = notification.Field("account");
        var author = ReadAuthor(account);
        var subject = notification.Object("status") is { } status ? ReadPost(status, depth: 1) : null;
        var body = new PostText(DescribeNotification(type), []);
        return new Post(NotificationId(notification), notification.Time("created_at"), author, body)
        {
            Quote = subject?.Repost ?? subject,
            Permalink = subject?.Permalink ?? author?.Page,
            Visibility = Visibility.Direct,
            Emojis = ReadEmojis(account),
            Original = new
            {
                Id = notification.Text("id"),
                Notification = type,
                Server = server.AbsoluteUri,
            },
        };
    }
}
