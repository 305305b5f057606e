using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.AppNet;

/// <summary>Maps posts of App.net and pnut, which differ in where they keep the same things.</summary>
/// <param name="api">Whose ids they carry.</param>
internal sealed class AppNetStatuses(Uri api, StatusOrigin origin)
{
    private bool IsPnut => origin.Type == AppNetSource.Pnut.Name;

    public static string Id(string type, Uri api, string? id) => $"{type}:{api.Authority}:{id}";

    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> posts) =>
        [
            .. posts
                .Where(post => post.Text("id") is not null)
                .Select(post => new ListedStatus(Id(post.Text("id")), () => Read(post, nested: false).ToStatus(origin))
                {
                    Position = post.Text("pagination_id") ?? post.Text("id"),
                    Version = ContentOf(post.Object("repost_of") ?? post).Raw("text"),
                    State =
                        IsDeleted(post) || IsDeleted(post.Field("repost_of")) ? ListedState.Deleted
                        : post.Flag("machine_only") ? ListedState.Withheld
                        : ListedState.Present,
                }),
        ];

    private static bool IsDeleted(JsonElement post) => post.Flag("is_deleted") || post.Flag("deleted");

    private static JsonElement ContentOf(JsonElement owner) => owner.Object("content") ?? owner;

    // pnut's first version wrote "link" for "url".
    private static string? UrlOf(JsonElement owner) => owner.Text("url") ?? owner.Text("link");

    /// <summary>Annotations by the last part of their type. pnut has them as a list or, since version 1, as lists by type.</summary>
    private static ILookup<string, JsonElement> Annotations(JsonElement post) =>
        post.Items("annotations")
            .Concat(post.Items("raw"))
            .Select(note => (Type: note.Text("type") ?? "", Value: note.Field("value")))
            .Concat(
                post.Object("raw") is { } raw
                    ? raw.EnumerateObject()
                        .SelectMany(type => raw.Items(type.Name).Select(value => (Type: type.Name, Value: value)))
                    : []
            )
            .Where(note => note.Type.Contains(".core.", StringComparison.Ordinal))
            .ToLookup(note => note.Type.Split('.')[^1], note => note.Value);

    private static Place? ReadPlace(ILookup<string, JsonElement> notes) =>
        notes["checkin"]
            .Concat(notes["geolocation"])
            .Select(place =>
                Place.Of(
                    place.Text("name") is { } name
                        ? string.Join(", ", new[] { name, place.Text("locality") }.OfType<string>())
                        : null,
                    place.Text("latitude"),
                    place.Text("longitude")
                )
            )
            .Concat(
                notes["geo"]
                    .Select(point =>
                        point.Items("coordinates").ToList() is [var east, var north, ..]
                            ? Place.Of(null, north.Text(), east.Text())
                            : null
                    )
            )
            .FirstOrDefault(place => place is not null);

    private string Id(string? id) => Id(origin.Type, api, id);

    private Uri? PageOf(string? id) =>
        IsPnut && id is not null ? new Uri($"https://posts.pnut.io/{id.Segment()}") : null;

    private string? Profile(string? name) => IsPnut && name is not null ? $"https://pnut.io/@{name.Segment()}" : null;

    private Post Read(JsonElement post, bool nested)
    {
        var (id, user, notes) = (post.Text("id"), post.Field("user"), Annotations(post));
        var repost = !nested && post.Object("repost_of") is { } original ? Read(original, nested: true) : null;
        var body = repost is null ? ReadText(ContentOf(post)) : PostText.Empty;
        var embeds = notes["oembed"].ToLookup(embed => embed.Text("type") is "photo" or "audio");
        return new Post(
            Id(id),
            post.Time("created_at"),
            user.ValueKind == JsonValueKind.Object ? ReadAuthor(user) : null,
            body
        )
        {
            Repost = repost,
            Permalink = post.Address("canonical_url") ?? PageOf(id),
            Language = notes["language"].FirstOrDefault().Text("language"),
            IsSensitive = post.Flag("is_nsfw"),
            Reply = post.Text("reply_to") is { } above
                ? new ReplyParent(
                    Id(above),
                    body.Entities.FirstOrDefault(entity =>
                        entity is { Kind: EntityKind.Mention, Range.Start: 0 }
                    )?.Name,
                    PageOf(above)
                )
                : null,
            Thread = Id(post.Text("thread_id") ?? id),
            Place = ReadPlace(notes),
            Media = embeds[true]
                .Select(file =>
                    Media.Of(
                        UrlOf(file),
                        file.Text("type") == "photo" ? "image" : "audio",
                        file.Text("description"),
                        file.Text("thumbnail_large_url")
                    )
                ),
            Card = embeds[false]
                .Select(page =>
                    LinkCard.Of(
                        page.Text("embeddable_url"),
                        page.Text("title"),
                        page.Text("description"),
                        page.Text("thumbnail_url")
                    )
                )
                .FirstOrDefault(),
            Original = new
            {
                Id = id,
                ThreadId = post.Text("thread_id"),
                ReplyTo = post.Text("reply_to"),
                Liked = post.IfSet("you_bookmarked") ?? post.IfSet("you_starred"),
                Reposted = post.IfSet("you_reposted"),
            },
        };
    }

    private Author ReadAuthor(JsonElement user) =>
        new(
            user.Text("id"),
            user.Text("username"),
            user.Text("name"),
            WebAddress.Parse(UrlOf(ContentOf(user).Field("avatar_image"))),
            user.Address("canonical_url") ?? WebAddress.Parse(Profile(user.Text("username")))
        );

    private PostText ReadText(JsonElement content)
    {
        var (text, entities) = (content.Text("text") ?? "", content.Field("entities"));
        var offsets = TextOffsets.CodePoints(text);
        (int Start, int End)? RangeOf(JsonElement entity) =>
            offsets.ToRange(entity.Number("pos"), entity.Number("pos") + entity.Number("len"));
        static string? NameOf(JsonElement entity) => entity.Text("name") ?? entity.Text("text");

        return new PostText(
            text,
            [
                .. entities
                    .Items("links")
                    .Select(link => new Entity(
                        EntityKind.Link,
                        RangeOf(link),
                        RangeOf(link) is var (start, end) ? text[start..end] : null,
                        UrlOf(link)
                    )),
                .. entities
                    .Items("hashtags")
                    .Concat(entities.Items("tags"))
                    .Select(tag => new Entity(EntityKind.Tag, RangeOf(tag), NameOf(tag), null)),
                .. entities
                    .Items("mentions")
                    .Select(user => new Entity(EntityKind.Mention, RangeOf(user), NameOf(user), Profile(NameOf(user)))
                    {
                        Id = user.Text("id"),
                    }),
            ]
        );
    }
}
