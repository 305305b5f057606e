using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Maps 10Centuries posts, whose absent values are <c>false</c>.</summary>
internal sealed class TenCenturiesMapper(Uri site, StatusOrigin origin)
{
    public static DateTimeOffset? PublishedAt(JsonElement post) => post.Time("publish_unix") ?? post.Time("publish_at");

    public static DateTimeOffset? UpdatedAt(JsonElement post) => post.Time("updated_unix") ?? post.Time("updated_at");

    public static DateTimeOffset? ExpiresAt(JsonElement post) => post.Time("expires_unix") ?? post.Time("expires_at");

    public static string Id(Uri site, string? guid) => $"10centuries:{site.Authority}:{guid}";

    public string Id(JsonElement post) => Id(post.Text("guid"));

    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> posts) =>
        [.. posts.Where(post => post.Text("guid") is not null).Select(ToListedStatus)];

    private static Author? ReadAuthor(JsonElement persona)
    {
        if (persona.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        return new Author(
            persona.Text("guid"),
            persona.Text("as")?.TrimStart('@'),
            persona.Text("name"),
            persona.Address("avatar"),
            persona.Address("profile_url")
        );
    }

    private static PostText ReadText(JsonElement post, Uri baseAddress)
    {
        var body = post.Text("content") is { } html
            ? PostText.FromHtml(html, baseAddress)
            : new PostText(post.Text("text") ?? "", []);
        var mentions = post.Items("mentions").Select(ReadMention);
        return body.WithFoundEntities((_, _) => null).WithMentions(mentions);
    }

    private static (string? Name, string? Id, string? Url) ReadMention(JsonElement user)
    {
        var handle = user.Text("as") ?? user.Text("name");
        return (handle?.TrimStart('@'), user.Text("guid"), null);
    }

    private static IEnumerable<Media?> ReadMedia(JsonElement meta)
    {
        var files = meta.Items("files")
            .Select(file => Media.Of(file.Text("src"), file.Text("type"), null, file.Text("medium")));
        var episode = meta.Field("episode");
        return files.Append(Media.Of(episode.Text("file"), episode.Text("mime")));
    }

    // A pin is written as "pin.red", for example.
    private static string? ReadPinColor(JsonElement attributes)
    {
        var pin = attributes.Text("pin");
        return pin is null or "pin.none" ? null : pin.Split('.')[^1];
    }

    private string Id(string? guid) => Id(site, guid);

    private ListedStatus ToListedStatus(JsonElement post) =>
        new(Id(post), () => ReadPost(post).ToStatus(origin))
        {
            Position = PublishedAt(post).Position(),
            Version = ShortHash.Of(post.Raw("updated_unix"), post.Raw("title"), post.Raw("content")),
            State = ExpiresAt(post) <= origin.Now ? ListedState.Deleted : ListedState.Present,
        };

    private Post ReadPost(JsonElement post)
    {
        var permalink = post.Address("canonical_url");
        var persona = post.Field("persona");
        var attributes = post.Field("attributes");
        var meta = post.Field("meta");
        var source = meta.Field("source");
        var geo = meta.Field("geo");
        var isPublic = post.Text("privacy") is null or "visibility.public";
        return new Post(Id(post), PublishedAt(post), ReadAuthor(persona), ReadText(post, permalink ?? site))
        {
            Title = post.Text("title"),
            Permalink = permalink,
            Visibility = isPublic ? Visibility.Public : Visibility.Private,
            Reply = ReadReplyParent(post),
            Tags = post.Items("tags").Select(tag => tag.Text("name") ?? tag.Text()),
            Card = LinkCard.Of(source.Text("url"), source.Text("title"), source.Text("summary")),
            Place = Place.Of(geo.Text("description"), geo.Text("latitude"), geo.Text("longitude")),
            Media = ReadMedia(meta),
            // Points are the only count that a timeline has.
            Counts = new PostCounts(Replies: null, Reposts: null, Likes: post.Number("points")),
            ExpiresAt = ExpiresAt(post),
            Original = new
            {
                Id = post.Text("guid"),
                Type = post.Text("type"),
                Privacy = post.Text("privacy"),
                CanonicalUrl = permalink?.OriginalString,
                Own = persona.TrueOrNull("is_you"),
                Liked = attributes.TrueOrNull("starred"),
                Pin = ReadPinColor(attributes),
            },
        };
    }

    private ReplyParent? ReadReplyParent(JsonElement post)
    {
        if (post.Address("reply_to") is not { } parentUrl)
        {
            return null;
        }

        // A post can reply to any page. If that page is a note, its address ends in the note's guid.
        var lastSegment = parentUrl.Segments[^1];
        var parentId = Guid.TryParse(lastSegment, out _) ? Id(lastSegment) : null;
        return new ReplyParent(parentId, null, parentUrl);
    }
}
