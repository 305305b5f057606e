using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Writes a post in the one status shape. Absent values are left out.</summary>
internal static class StatusWriter
{
    public const int MaxListLength = 200;

    public static JsonSerializerOptions Json { get; } =
        new()
        {
            Encoder = JsonText.Encoder,
            MaxDepth = 1000,
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        };

    public static JsonElement ToStatus(this Post post, StatusOrigin origin) =>
        JsonSerializer.SerializeToElement(Shape(post, origin, nested: false), Json);

    private static T[]? Some<T>(IEnumerable<T> values) =>
        values.Take(MaxListLength).ToArray() is { Length: > 0 } some ? some : null;

    private static string? Time(DateTimeOffset? time) => time is null ? null : StatusTime.Format(time.Value);

    private static string? Address(string? url) => WebAddress.Parse(url)?.OriginalString;

    private static object Shape(Post post, StatusOrigin origin, bool nested)
    {
        // As with feeds, clients that show nothing but the text get the title and what was reposted.
        var lead =
            post.Title is null ? ""
            : post.Body.Text.Length == 0 ? post.Title
            : post.Title + "\n\n";
        var text = post is { Repost: { } repost, Body.Text: "" }
            ? $"RT @{repost.Author?.ScreenName}: {repost.Body.Text}"
            : lead + post.Body.Text;
        var media = post
            .Media.OfType<Media>()
            .DistinctBy(file => file.Url)
            .ToLookup(file => file.IsPicture || file is { IsVideo: true, Preview: not null });
        var tags = post.Tags.OfType<string>().Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        return new
        {
            post.Id,
            CreatedAt = Time(post.Time > origin.Now ? origin.Now : post.Time),
            Text = text,
            Lang = FeedText.Language(post.Language) is { } language and not "und" ? language : null,
            User = post.Author is { } author
                ? new
                {
                    author.Id,
                    author.ScreenName,
                    Name = author.Name ?? author.ScreenName,
                    ProfileImageUrl = author.Avatar?.OriginalString,
                }
                : null,
            Entities = Entities(post, tags, text, lead.Length),
            ExtendedEntities = Some(media[true].Select(Shown)) is { } shown ? new { Media = shown } : null,
            PossiblySensitive = post.IsSensitive ? true : (bool?)null,
            InReplyToStatusId = post.Reply?.Id,
            InReplyToScreenName = post.Reply?.ScreenName,
            Place = post.Place?.Name is { } name ? new { FullName = name } : null,
            Coordinates = post.Place is { Latitude: { } north, Longitude: { } east }
                ? new { Type = "Point", Coordinates = new[] { east, north } }
                : null,
            RetweetedStatus = post.Repost is null ? null : Shape(post.Repost, origin, nested: true),
            QuotedStatus = post.Quote is null ? null : Shape(post.Quote, origin, nested: true),
            Busybird = new
            {
                Level = nested ? (int?)null : origin.Level,
                post.Title,
                post.Body.Html,
                post.Warning,
                Tags = Some(tags.Where(tag => !Shows(post, tag))),
                Attachments = Some(
                    media[false]
                        .Select(file => new
                        {
                            Url = file.Url.OriginalString,
                            file.Type,
                            Title = file.Description,
                        })
                ),
                StatusPermalink = post.Permalink?.OriginalString,
                UserPermalink = post.Author?.Page?.OriginalString,
                ReplyPermalink = post.Reply?.Permalink?.OriginalString,
                post.Thread,
                post.Card,
                Poll = post.Ballot,
                Emojis = Some(post.Emojis.DistinctBy(emoji => emoji.Shortcode)),
                EditedAt = Time(post.EditedAt),
                ExpiresAt = Time(post.ExpiresAt),
                Source = nested ? null : origin.Describe(),
                post.Original,
                post.Visibility,
            },
        };
    }

    private static bool Shows(Post post, string tag) =>
        post.Body.Entities.Any(entity =>
            entity.Kind == EntityKind.Tag && tag.Equals(entity.Name, StringComparison.OrdinalIgnoreCase)
        );

    private static object Shown(Media file) =>
        new
        {
            Type = file.IsPicture ? "photo" : "video",
            MediaUrl = (file.IsPicture ? file.Url : file.Preview!).OriginalString,
            PreviewUrl = file.IsPicture ? file.Preview?.OriginalString : null,
            ExtAltText = file.Description,
            VideoInfo = file.IsPicture
                ? null
                : new { Variants = new[] { new { ContentType = file.Type, Url = file.Url.OriginalString } } },
        };

    private static object? Entities(Post post, List<string> tags, string text, int shift)
    {
        var all = post
            .Body.Entities.OrderBy(entity => entity.Range?.Start ?? int.MaxValue)
            .Concat(tags.Where(tag => !Shows(post, tag)).Select(tag => new Entity(EntityKind.Tag, null, tag, null)))
            .ToList();
        if (post.Card is { } card && !all.Exists(entity => (entity.Expanded ?? entity.Url) == card.Url))
        {
            all.Add(new Entity(EntityKind.Link, null, null, card.Url));
        }

        var (offsets, kinds) = (TextOffsets.CodePoints(text), all.ToLookup(entity => entity.Kind));
        int[]? Indices(Entity entity) =>
            entity.Range is var (start, end) ? [offsets.ToOffset(start + shift), offsets.ToOffset(end + shift)] : null;

        return all.Count == 0
            ? null
            : new
            {
                Urls = Some(
                    kinds[EntityKind.Link]
                        .Where(link => Address(link.Url) is not null)
                        .Select(link => new
                        {
                            link.Url,
                            ExpandedUrl = Address(link.Expanded) ?? link.Url,
                            DisplayUrl = link.Name ?? link.Url,
                            Indices = Indices(link),
                        })
                ),
                Hashtags = Some(
                    kinds[EntityKind.Tag]
                        .Where(tag => tag.Name is not null)
                        .Select(tag => new
                        {
                            Text = tag.Name,
                            Url = Address(tag.Url),
                            Indices = Indices(tag),
                        })
                ),
                UserMentions = Some(
                    kinds[EntityKind.Mention]
                        .Select(user => new
                        {
                            ScreenName = user.Name,
                            user.Id,
                            Url = Address(user.Url),
                            Indices = Indices(user),
                        })
                ),
            };
    }
}
