using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Maps the items of a Bluesky feed.</summary>
internal sealed class BlueskyStatuses(StatusOrigin origin, bool loggedIn)
{
    public const string Site = "https://bsky.app/";

    private const int MaxNesting = 2;
    private static readonly string[] SensitiveLabels = ["porn", "sexual", "nudity", "graphic-media"];

    public static bool NeedsLogin(JsonElement post) => Labels(post).Contains("!no-unauthenticated");

    /// <param name="items">Feed items, or bare posts.</param>
    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> items) =>
        [.. items.Select(List).OfType<ListedStatus>()];

    private static string KindOf(JsonElement value) => value.Text("$type")?.Split('.')[^1] ?? "";

    public static string Id(string? uri) => $"bluesky:{uri}";

    private static HashSet<string> Labels(JsonElement post)
    {
        var all = post.Items("labels")
            .Concat(post.Field("author").Items("labels"))
            .ToLookup(label => label.Flag("neg"), label => (label.Text("src"), Value: label.Text("val") ?? ""));
        return [.. all[false].Except(all[true]).Select(label => label.Value)];
    }

    // The author may write any date, so it counts only if it is before the server's.
    private static DateTimeOffset? TimeOf(JsonElement post) =>
        new[] { RecordOf(post).Time("createdAt"), post.Time("indexedAt") }.Min();

    private static JsonElement RecordOf(JsonElement post) => post.Object("value") ?? post.Field("record");

    private static Uri? Profile(string? actor) =>
        actor is null ? null : WebAddress.Parse($"{Site}profile/{actor.Segment()}");

    public static Uri? PageOf(string? uri) =>
        uri?.Split('/') is ["at:", "", var owner, var collection, var key]
            ? WebAddress.Parse(
                collection switch
                {
                    "app.bsky.feed.post" => $"{Profile(owner)}/post/{key.Segment()}",
                    "app.bsky.feed.generator" => $"{Profile(owner)}/feed/{key.Segment()}",
                    "app.bsky.graph.list" => $"{Profile(owner)}/lists/{key.Segment()}",
                    "app.bsky.graph.starterpack" => $"{Site}starter-pack/{owner.Segment()}/{key.Segment()}",
                    _ => Profile(owner)?.OriginalString,
                }
            )
            : null;

    private static Author? ReadAuthor(JsonElement actor) =>
        actor.ValueKind != JsonValueKind.Object
            ? null
            : new Author(
                actor.Text("did"),
                actor.Text("handle"),
                actor.Text("displayName"),
                actor.Address("avatar"),
                Profile(actor.Text("did") ?? actor.Text("handle"))
            );

    private static PostText ReadText(JsonElement record)
    {
        var text = record.Text("text") ?? "";
        var offsets = TextOffsets.Utf8Bytes(text);
        return new PostText(
            text,
            [
                .. record
                    .Items("facets")
                    .SelectMany(facet =>
                        facet
                            .Items("features")
                            .Select(feature =>
                            {
                                var range = offsets.ToRange(
                                    facet.Field("index").Number("byteStart"),
                                    facet.Field("index").Number("byteEnd")
                                );
                                var shown = range is var (start, end) ? text[start..end] : null;
                                return KindOf(feature) switch
                                {
                                    "facet#link" => new Entity(EntityKind.Link, range, shown, feature.Text("uri")),
                                    "facet#mention" => new Entity(
                                        EntityKind.Mention,
                                        range,
                                        shown?.TrimStart('@'),
                                        Profile(feature.Text("did"))?.OriginalString
                                    )
                                    {
                                        Id = feature.Text("did"),
                                    },
                                    "facet#tag" => new Entity(
                                        EntityKind.Tag,
                                        range,
                                        feature.Text("tag"),
                                        $"{Site}hashtag/{feature.Text("tag").Segment()}"
                                    ),
                                    _ => null,
                                };
                            })
                    )
                    .OfType<Entity>(),
            ]
        );
    }

    private static object? Reference(JsonElement post) =>
        post.Text("uri") is { } uri ? new { Uri = uri, Cid = post.Text("cid") } : null;

    private bool IsHidden(JsonElement post) => Labels(post).Contains("!hide") || (!loggedIn && NeedsLogin(post));

    private ListedStatus? List(JsonElement item)
    {
        var (post, reason) = (item.Object("post") ?? item, item.Field("reason"));
        if (post.Text("uri") is not { } uri)
        {
            return null;
        }

        Post Original() => Read(post, item.Field("reply").Field("parent").Field("author").Text("handle"), 0);

        var repost = KindOf(reason) == "defs#reasonRepost";
        var (id, time) = repost
            ? (Id($"{reason.Field("by").Text("did")}:repost:{uri}"), reason.Time("indexedAt"))
            : (Id(uri), TimeOf(post));
        Post Reposted(Post original) =>
            new(id, time, ReadAuthor(reason.Field("by")), PostText.Empty)
            {
                Repost = original,
                Permalink = original.Permalink,
                Visibility = original.Visibility,
                Original = new { Id = reason.Text("uri") ?? uri },
            };
        return new ListedStatus(id, () => (repost ? Reposted(Original()) : Original()).ToStatus(origin))
        {
            Position = KindOf(reason) == "defs#reasonPin" ? null : time.Position(),
            Version = ShortHash.Of([post.Text("cid"), .. Labels(post).Order(StringComparer.Ordinal)]),
            State = IsHidden(post) ? ListedState.Withheld : ListedState.Present,
        };
    }

    private Post Read(JsonElement view, string? answered, int depth)
    {
        var (record, labels, uri) = (RecordOf(view), Labels(view), view.Text("uri"));
        var (parent, root) = (record.Field("reply").Field("parent"), record.Field("reply").Field("root"));
        var post = new Post(Id(uri), TimeOf(view), ReadAuthor(view.Field("author")), ReadText(record))
        {
            Language = record.Items("langs").FirstOrDefault().Text(),
            Permalink = PageOf(uri),
            Warning = labels.Contains("!warn") ? "Content warning" : null,
            IsSensitive = labels.Overlaps(SensitiveLabels),
            Visibility = NeedsLogin(view) ? Visibility.Private : Visibility.Public,
            Reply = parent.Text("uri") is { } above ? new ReplyParent(Id(above), answered, PageOf(above)) : null,
            Thread = Id(root.Text("uri") ?? uri),
            Tags = record.Items("tags").Select(tag => tag.Text()),
            Original = new
            {
                Id = uri,
                Cid = view.Text("cid"),
                Root = Reference(root) ?? Reference(view),
                Parent = Reference(parent),
                Liked = view.Field("viewer").Text("like") is null ? (bool?)null : true,
                Reposted = view.Field("viewer").Text("repost") is null ? (bool?)null : true,
            },
        };
        return view.Items("embeds")
            .Append(view.Field("embed"))
            .Aggregate(post, (with, embed) => Embed(with, embed, depth));
    }

    private Post Embed(Post post, JsonElement embed, int depth) =>
        KindOf(embed) switch
        {
            "images#view" or "gallery#view" => post with
            {
                Media = embed
                    .Items("images")
                    .Concat(embed.Items("items"))
                    .Select(image =>
                        Media.Of(
                            image.Text("fullsize") ?? image.Text("thumb"),
                            "image",
                            image.Text("alt"),
                            image.Text("thumb") ?? image.Text("thumbnail")
                        )
                    ),
            },
            "video#view" => post with
            {
                Media =
                [
                    Media.Of(embed.Text("playlist"), "video/x-mpegurl", embed.Text("alt"), embed.Text("thumbnail")),
                ],
            },
            "external#view" when embed.Field("external") is var link => post with
            {
                Card = LinkCard.Of(link.Text("uri"), link.Text("title"), link.Text("description"), link.Text("thumb")),
            },
            "record#view" => EmbedRecord(post, embed.Field("record"), depth),
            "recordWithMedia#view" => Embed(
                EmbedRecord(post, embed.Field("record").Field("record"), depth),
                embed.Field("media"),
                depth
            ),
            _ => post,
        };

    private Post EmbedRecord(Post post, JsonElement record, int depth)
    {
        if (record.Object("value") is not null && depth < MaxNesting && !IsHidden(record))
        {
            return post with { Quote = Read(record, null, depth + 1) };
        }

        // A feed, list or starter pack, or what is left of a quote.
        var name = record.Text("displayName")
            ?? record.Text("name")
            ?? record.Field("record").Text("name")
            ?? record.Field("creator").Text("handle");
        var title = name ?? (depth < MaxNesting ? "The quoted post is not available" : "A quoted post");
        return post with
        {
            Card = LinkCard.Of(
                PageOf(record.Text("uri"))?.OriginalString,
                title,
                record.Text("description"),
                record.Text("avatar")
            ),
        };
    }
}
