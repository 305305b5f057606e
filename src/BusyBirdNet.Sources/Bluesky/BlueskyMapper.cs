using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Maps the items of a Bluesky feed.</summary>
/// <param name="filters">Without them, only the labels that mean the same to everyone apply.</param>
internal sealed class BlueskyMapper(StatusOrigin origin, bool loggedIn, Moderation? filters = null)
{
    private const int MaxNesting = 2;

    private readonly Moderation moderation = filters ?? new(Preferences.None, accountDid: null);

    public static string Id(string? uri) => $"bluesky:{uri}";

    public static bool NeedsLogin(JsonElement post) => LabelsOf(post).Contains("!no-unauthenticated");

    public static Author? ReadAuthor(JsonElement actor)
    {
        if (actor.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        var did = actor.Text("did");
        var handle = actor.Text("handle");
        var page = BlueskyPages.ForProfile(did ?? handle);
        return new Author(did, handle, actor.Text("displayName"), actor.Address("avatar"), page);
    }

    /// <param name="items">Feed items, or bare posts.</param>
    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> items) =>
        [.. items.Select(ToListedStatus).OfType<ListedStatus>()];

    /// <summary>Null if the post is left out. In a thread, it stays whatever it quotes.</summary>
    public JsonElement? BuildInThread(JsonElement view) =>
        view.Text("uri") is null || IsHidden(view)
            ? null
            : ReadPost(view, parentHandle: null, depth: 0).ToStatus(origin);

    public Post? ReadQuoted(JsonElement view) => IsHidden(view) ? null : ReadPost(view, parentHandle: null, depth: 1);

    /// <summary>The last part of a <c>$type</c>, such as <c>facet#link</c>.</summary>
    private static string TypeOf(JsonElement value) => value.Text("$type")?.Split('.')[^1] ?? "";

    private static HashSet<string> LabelsOf(JsonElement post) => [.. Label.AllOn(post).Select(label => label.Value)];

    // The author may write any date, so it counts only if it is before the server's.
    private static DateTimeOffset? TimeOf(JsonElement post) =>
        new[] { PostViews.RecordOf(post).Time("createdAt"), post.Time("indexedAt") }.Min();

    private static object? ReferenceTo(JsonElement post) =>
        post.Text("uri") is { } uri ? new { Uri = uri, Cid = post.Text("cid") } : null;

    /// <summary>True or null, so that a status has the flag only when it is set.</summary>
    private static bool? ViewerHas(JsonElement view, string reaction) =>
        view.Field("viewer").Text(reaction) is null ? null : true;

    private static PostText ReadText(JsonElement record)
    {
        var text = record.Text("text") ?? "";
        var offsets = TextOffsets.Utf8Bytes(text);
        var entities = new List<Entity>();
        foreach (var facet in record.Items("facets"))
        {
            var index = facet.Field("index");
            var range = offsets.ToRange(index.Number("byteStart"), index.Number("byteEnd"));
            foreach (var feature in facet.Items("features"))
            {
                if (ReadEntity(feature, text, range) is { } entity)
                {
                    entities.Add(entity);
                }
            }
        }

        return new PostText(text, entities);
    }

    private static Entity? ReadEntity(JsonElement feature, string text, (int Start, int End)? range)
    {
        var label = range is null ? null : text[range.Value.Start..range.Value.End];
        switch (TypeOf(feature))
        {
            case "facet#link":
                return new Entity(EntityKind.Link, range, label, feature.Text("uri"));
            case "facet#mention":
                var did = feature.Text("did");
                var profileUrl = BlueskyPages.ForProfile(did)?.OriginalString;
                return new Entity(EntityKind.Mention, range, label?.TrimStart('@'), profileUrl) { Id = did };
            case "facet#tag":
                var tag = feature.Text("tag");
                return new Entity(EntityKind.Tag, range, tag, BlueskyPages.ForTag(tag));
            default:
                return null;
        }
    }

    private static Media? ReadImage(JsonElement image)
    {
        var url = image.Text("fullsize") ?? image.Text("thumb");
        var preview = image.Text("thumb") ?? image.Text("thumbnail");
        return Media.Of(url, "image", image.Text("alt"), preview);
    }

    private static Media? ReadVideo(JsonElement video) =>
        Media.Of(video.Text("playlist"), "video/x-mpegurl", video.Text("alt"), video.Text("thumbnail"));

    private static LinkCard? ReadCard(JsonElement link) =>
        LinkCard.Of(link.Text("uri"), link.Text("title"), link.Text("description"), link.Text("thumb"));

    private static ReplyParent? ReadReplyParent(JsonElement parent, string? handle) =>
        parent.Text("uri") is { } uri ? new ReplyParent(Id(uri), handle, BlueskyPages.ForRecord(uri)) : null;

    private bool IsHidden(JsonElement post) => moderation.Judge(post).IsLeftOut || (!loggedIn && NeedsLogin(post));

    private ListedStatus? ToListedStatus(JsonElement item)
    {
        var view = PostViews.Of(item);
        if (view.Text("uri") is not { } uri)
        {
            return null;
        }

        var reason = item.Field("reason");
        var isRepost = TypeOf(reason) == "defs#reasonRepost";
        var isPinned = TypeOf(reason) == "defs#reasonPin";
        var id = isRepost ? Id($"{reason.Field("by").Text("did")}:repost:{uri}") : Id(uri);
        var time = isRepost ? reason.Time("indexedAt") : TimeOf(view);
        var isLeftOut = IsHidden(view) || moderation.KeepsOutOfFeeds(item);
        return new ListedStatus(id, () => ReadItem().ToStatus(origin))
        {
            Position = isPinned ? null : time.Position(),
            Version = ShortHash.Of([view.Text("cid"), .. LabelsOf(view).Order(StringComparer.Ordinal)]),
            State = isLeftOut ? ListedState.Withheld : ListedState.Present,
        };

        Post ReadItem()
        {
            var parentHandle = item.Field("reply").Field("parent").Field("author").Text("handle");
            var post = ReadPost(view, parentHandle, depth: 0);
            if (!isRepost)
            {
                return post;
            }

            return new Post(id, time, ReadAuthor(reason.Field("by")), PostText.Empty)
            {
                Repost = post,
                Permalink = post.Permalink,
                Visibility = post.Visibility,
                Original = new { Id = reason.Text("uri") ?? uri },
            };
        }
    }

    /// <param name="parentHandle">The author of the post that this one replies to, if known.</param>
    private Post ReadPost(JsonElement view, string? parentHandle, int depth)
    {
        var uri = view.Text("uri");
        var verdict = moderation.Judge(view);
        var record = PostViews.RecordOf(view);
        var parent = record.Field("reply").Field("parent");
        var root = record.Field("reply").Field("root");
        var post = new Post(Id(uri), TimeOf(view), ReadAuthor(view.Field("author")), ReadText(record))
        {
            Language = record.Items("langs").FirstOrDefault().Text(),
            Permalink = BlueskyPages.ForRecord(uri),
            Warning = verdict.Warning,
            IsSensitive = verdict.FoldsMedia,
            Visibility = NeedsLogin(view) ? Visibility.Private : Visibility.Public,
            Reply = ReadReplyParent(parent, parentHandle),
            Thread = Id(root.Text("uri") ?? uri),
            Tags = record.Items("tags").Select(tag => tag.Text()),
            Counts = new PostCounts(view.Number("replyCount"), view.Number("repostCount"), view.Number("likeCount")),
            Original = new
            {
                Id = uri,
                Cid = view.Text("cid"),
                Root = ReferenceTo(root) ?? ReferenceTo(view),
                Parent = ReferenceTo(parent),
                Liked = ViewerHas(view, "like"),
                Reposted = ViewerHas(view, "repost"),
                Filtered = verdict.HasOwnWarning ? true : (bool?)null,
            },
        };

        foreach (var embed in PostViews.EmbedsOf(view))
        {
            post = WithEmbed(post, embed, depth);
        }

        return post;
    }

    private Post WithEmbed(Post post, JsonElement embed, int depth)
    {
        switch (TypeOf(embed))
        {
            case "images#view" or "gallery#view":
                var images = embed.Items("images").Concat(embed.Items("items"));
                return post with { Media = images.Select(ReadImage) };
            case "video#view":
                return post with { Media = [ReadVideo(embed)] };
            case "external#view":
                return post with { Card = ReadCard(embed.Field("external")) };
            case "record#view":
                return WithEmbeddedRecord(post, embed.Field("record"), depth);
            case "recordWithMedia#view":
                var withRecord = WithEmbeddedRecord(post, embed.Field("record").Field("record"), depth);
                return WithEmbed(withRecord, embed.Field("media"), depth);
            default:
                return post;
        }
    }

    private Post WithEmbeddedRecord(Post post, JsonElement record, int depth)
    {
        var isPost = record.Object("value") is not null;
        var mayNest = depth < MaxNesting;
        if (isPost && mayNest && !IsHidden(record))
        {
            return post with { Quote = ReadPost(record, parentHandle: null, depth + 1) };
        }

        // A feed, a list, a starter pack or a quote that cannot be shown becomes a link card.
        var name = record.Text("displayName")
            ?? record.Text("name")
            ?? record.Field("record").Text("name")
            ?? record.Field("creator").Text("handle");
        var whyNotShown =
            isPost && loggedIn ? "The quoted post is muted or hidden" : "The quoted post is not available";
        var title = name ?? (mayNest ? whyNotShown : "A quoted post");
        var url = BlueskyPages.ForRecord(record.Text("uri"))?.OriginalString;
        return post with { Card = LinkCard.Of(url, title, record.Text("description"), record.Text("avatar")) };
    }
}
