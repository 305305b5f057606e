using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.AppNet;

/// <summary>Maps posts of App.net and pnut, which differ in where they keep the same things.</summary>
/// <param name="api">The base of the API that gave the posts their ids.</param>
internal sealed class AppNetMapper(Uri api, StatusOrigin origin)
{
    private bool IsPnut => origin.Type == AppNetSource.Pnut.Name;

    public static string Id(string type, Uri api, string? id) => $"{type}:{api.Authority}:{id}";

    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> posts) =>
        [.. posts.Where(post => post.Text("id") is not null).Select(ToListedStatus)];

    private static ListedState StateOf(JsonElement post)
    {
        if (IsDeleted(post) || IsDeleted(post.Field("repost_of")))
        {
            return ListedState.Deleted;
        }

        return post.Flag("machine_only") ? ListedState.Withheld : ListedState.Present;
    }

    private static bool IsDeleted(JsonElement post) => post.Flag("is_deleted") || post.Flag("deleted");

    private static JsonElement ContentOf(JsonElement postOrUser) => postOrUser.Object("content") ?? postOrUser;

    // pnut's first version wrote "link" for "url".
    private static string? UrlOf(JsonElement element) => element.Text("url") ?? element.Text("link");

    private static string? NameOf(JsonElement entity) => entity.Text("name") ?? entity.Text("text");

    /// <summary>The values of a post's core annotations, by the last part of their type.</summary>
    private static ILookup<string, JsonElement> ReadAnnotations(JsonElement post) =>
        AllAnnotations(post)
            .Where(annotation => annotation.Type.Contains(".core.", StringComparison.Ordinal))
            .ToLookup(annotation => annotation.Type.Split('.')[^1], annotation => annotation.Value);

    private static IEnumerable<(string Type, JsonElement Value)> AllAnnotations(JsonElement post)
    {
        foreach (var annotation in post.Items("annotations").Concat(post.Items("raw")))
        {
            yield return (annotation.Text("type") ?? "", annotation.Field("value"));
        }

        // Since version 1, pnut's "raw" is not one list but an object with a list for each type.
        if (post.Object("raw") is not { } listsByType)
        {
            yield break;
        }

        foreach (var type in listsByType.EnumerateObject())
        {
            foreach (var value in listsByType.Items(type.Name))
            {
                yield return (type.Name, value);
            }
        }
    }

    private static Place? ReadPlace(ILookup<string, JsonElement> annotations)
    {
        var locations = annotations["checkin"].Concat(annotations["geolocation"]).Select(ReadLocation);
        var points = annotations["geo"].Select(ReadPoint);
        return locations.Concat(points).FirstOrDefault(place => place is not null);
    }

    private static Place? ReadLocation(JsonElement location)
    {
        var name = location.Text("name");
        if (name is not null && location.Text("locality") is { } locality)
        {
            name = $"{name}, {locality}";
        }

        return Place.Of(name, location.Text("latitude"), location.Text("longitude"));
    }

    private static Place? ReadPoint(JsonElement point)
    {
        var coordinates = point.Items("coordinates").ToList();
        return coordinates is [var longitude, var latitude, ..]
            ? Place.Of(null, latitude.Text(), longitude.Text())
            : null;
    }

    private static PostCounts ReadCounts(JsonElement post)
    {
        if (post.Object("counts") is { } counts)
        {
            return new PostCounts(counts.Number("replies"), counts.Number("reposts"), counts.Number("bookmarks"));
        }

        return new PostCounts(post.Number("num_replies"), post.Number("num_reposts"), post.Number("num_stars"));
    }

    private static bool IsFile(JsonElement embed) => embed.Text("type") is "photo" or "audio";

    private static Media? ReadMedia(JsonElement file)
    {
        var type = file.Text("type") == "photo" ? "image" : "audio";
        return Media.Of(UrlOf(file), type, file.Text("description"), file.Text("thumbnail_large_url"));
    }

    private static LinkCard? ReadCard(JsonElement page) =>
        LinkCard.Of(
            page.Text("embeddable_url"),
            page.Text("title"),
            page.Text("description"),
            page.Text("thumbnail_url")
        );

    private string Id(string? id) => Id(origin.Type, api, id);

    private Uri? PermalinkOf(string? id) =>
        IsPnut && id is not null ? new Uri($"https://posts.pnut.io/{id.EscapeSegment()}") : null;

    private string? ProfileUrl(string? name) =>
        IsPnut && name is not null ? $"https://pnut.io/@{name.EscapeSegment()}" : null;

    private ListedStatus ToListedStatus(JsonElement post)
    {
        var id = post.Text("id");
        var shownPost = post.Object("repost_of") ?? post;
        return new ListedStatus(Id(id), () => ReadPost(post, isNested: false).ToStatus(origin))
        {
            Position = post.Text("pagination_id") ?? id,
            Version = ContentOf(shownPost).Raw("text"),
            State = StateOf(post),
        };
    }

    private Post ReadPost(JsonElement post, bool isNested)
    {
        Post? repost = null;
        if (!isNested && post.Object("repost_of") is { } original)
        {
            repost = ReadPost(original, isNested: true);
        }

        var id = post.Text("id");
        var body = repost is null ? ReadText(ContentOf(post)) : PostText.Empty;
        var annotations = ReadAnnotations(post);
        var embeds = annotations["oembed"];
        return new Post(Id(id), post.Time("created_at"), ReadAuthor(post.Field("user")), body)
        {
            Repost = repost,
            Permalink = post.Address("canonical_url") ?? PermalinkOf(id),
            Language = annotations["language"].FirstOrDefault().Text("language"),
            IsSensitive = post.Flag("is_nsfw"),
            Reply = ReadReplyParent(post, body),
            Thread = Id(post.Text("thread_id") ?? id),
            Place = ReadPlace(annotations),
            Counts = ReadCounts(post),
            Media = embeds.Where(IsFile).Select(ReadMedia),
            Card = embeds.Where(embed => !IsFile(embed)).Select(ReadCard).FirstOrDefault(),
            Original = new
            {
                Id = id,
                ThreadId = post.Text("thread_id"),
                ReplyTo = post.Text("reply_to"),
                Liked = post.TrueOrNull("you_bookmarked") ?? post.TrueOrNull("you_starred"),
                Reposted = post.TrueOrNull("you_reposted"),
            },
        };
    }

    private ReplyParent? ReadReplyParent(JsonElement post, PostText body)
    {
        if (post.Text("reply_to") is not { } parentId)
        {
            return null;
        }

        var leadingMention = body.Entities.FirstOrDefault(entity =>
            entity is { Kind: EntityKind.Mention, Range.Start: 0 }
        );
        return new ReplyParent(Id(parentId), leadingMention?.Name, PermalinkOf(parentId));
    }

    private Author? ReadAuthor(JsonElement user)
    {
        if (user.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        var username = user.Text("username");
        var avatar = WebAddress.Parse(UrlOf(ContentOf(user).Field("avatar_image")));
        var page = user.Address("canonical_url") ?? WebAddress.Parse(ProfileUrl(username));
        return new Author(user.Text("id"), username, user.Text("name"), avatar, page);
    }

    private PostText ReadText(JsonElement content)
    {
        var text = content.Text("text") ?? "";
        var offsets = TextOffsets.CodePoints(text);
        var entities = content.Field("entities");
        var links = entities.Items("links").Select(ReadLink);
        var tags = entities.Items("hashtags").Concat(entities.Items("tags")).Select(ReadTag);
        var mentions = entities.Items("mentions").Select(ReadMention);
        return new PostText(text, [.. links, .. tags, .. mentions]);

        (int Start, int End)? RangeOf(JsonElement entity)
        {
            var start = entity.Number("pos");
            return offsets.ToRange(start, start + entity.Number("len"));
        }

        Entity ReadLink(JsonElement link)
        {
            var range = RangeOf(link);
            var label = range is null ? null : text[range.Value.Start..range.Value.End];
            return new Entity(EntityKind.Link, range, label, UrlOf(link));
        }

        Entity ReadTag(JsonElement tag) => new(EntityKind.Tag, RangeOf(tag), NameOf(tag), null);

        Entity ReadMention(JsonElement user)
        {
            var name = NameOf(user);
            return new Entity(EntityKind.Mention, RangeOf(user), name, ProfileUrl(name)) { Id = user.Text("id") };
        }
    }
}
