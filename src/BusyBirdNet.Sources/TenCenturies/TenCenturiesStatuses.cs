using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Maps 10Centuries posts, whose absent values are <c>false</c>.</summary>
internal sealed class TenCenturiesStatuses(Uri site, StatusOrigin origin)
{
    public static DateTimeOffset? Published(JsonElement post) => post.Time("publish_unix") ?? post.Time("publish_at");

    public static DateTimeOffset? Updated(JsonElement post) => post.Time("updated_unix") ?? post.Time("updated_at");

    public static DateTimeOffset? Expiry(JsonElement post) => post.Time("expires_unix") ?? post.Time("expires_at");

    public static string Id(Uri site, string? guid) => $"10centuries:{site.Authority}:{guid}";

    public string Id(JsonElement post) => Id(post.Text("guid"));

    public IReadOnlyList<ListedStatus> List(IEnumerable<JsonElement> posts) =>
        [
            .. posts
                .Where(post => post.Text("guid") is not null)
                .Select(post => new ListedStatus(Id(post), () => Read(post).ToStatus(origin))
                {
                    Position = Published(post).Position(),
                    Version = ShortHash.Of(post.Raw("updated_unix"), post.Raw("title"), post.Raw("content")),
                    State = Expiry(post) <= origin.Now ? ListedState.Deleted : ListedState.Present,
                }),
        ];

    private string Id(string? guid) => Id(site, guid);

    private Post Read(JsonElement post)
    {
        var (persona, meta, permalink) = (post.Field("persona"), post.Field("meta"), post.Address("canonical_url"));
        var (source, geo, episode) = (meta.Field("source"), meta.Field("geo"), meta.Field("episode"));
        var body = post.Text("content") is { } html
            ? PostText.FromHtml(html, permalink ?? site)
            : new PostText(post.Text("text") ?? "", []);
        var author = new Author(
            persona.Text("guid"),
            persona.Text("as")?.TrimStart('@'),
            persona.Text("name"),
            persona.Address("avatar"),
            persona.Address("profile_url")
        );
        var mentions = post.Items("mentions")
            .Select(user => ((user.Text("as") ?? user.Text("name"))?.TrimStart('@'), user.Text("guid"), (string?)null));
        return new Post(
            Id(post),
            Published(post),
            post.Object("persona") is null ? null : author,
            body.WithFoundEntities((_, _) => null).WithMentions(mentions)
        )
        {
            Title = post.Text("title"),
            Permalink = permalink,
            Visibility = post.Text("privacy") is null or "visibility.public" ? Visibility.Public : Visibility.Private,

            // Any page can be answered. The address of a note ends in its guid.
            Reply = post.Address("reply_to") is { } above
                ? new ReplyParent(Guid.TryParse(above.Segments[^1], out _) ? Id(above.Segments[^1]) : null, null, above)
                : null,
            Tags = post.Items("tags").Select(tag => tag.Text("name") ?? tag.Text()),
            Card = LinkCard.Of(source.Text("url"), source.Text("title"), source.Text("summary")),
            Place = Place.Of(geo.Text("description"), geo.Text("latitude"), geo.Text("longitude")),
            Media = meta.Items("files")
                .Select(file => Media.Of(file.Text("src"), file.Text("type"), null, file.Text("medium")))
                .Append(Media.Of(episode.Text("file"), episode.Text("mime"))),
            ExpiresAt = Expiry(post),
            Original = new
            {
                Id = post.Text("guid"),
                Type = post.Text("type"),
                Privacy = post.Text("privacy"),
                CanonicalUrl = permalink?.OriginalString,
                Own = persona.IfSet("is_you"),
                Liked = post.Field("attributes").IfSet("starred"),
                Pin = post.Field("attributes").Text("pin") is { } pin and not "pin.none" ? pin.Split('.')[^1] : null,
            },
        };
    }
}
