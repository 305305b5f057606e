using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Posts;

/// <summary>
/// Writes a post as a status. The properties of the anonymous objects become its keys, in snake case, and those that
/// are null are left out.
/// </summary>
internal static class StatusWriter
{
    public const int MaxListLength = 200;

    private const string UndeterminedLanguage = "und";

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
        JsonSerializer.SerializeToElement(DescribePost(post, origin, isNested: false), Json);

    /// <param name="isNested">The post is reposted or quoted by another, and so has no level or source.</param>
    private static object DescribePost(Post post, StatusOrigin origin, bool isNested)
    {
        // As with feeds, clients that show nothing but the text get the title and what was reposted.
        var titlePrefix = TitlePrefix(post);
        var text = RepostText(post) ?? (titlePrefix + post.Body.Text);
        var media = post.Media.OfType<Media>().DistinctBy(file => file.Url).ToList();
        var extraTags = TagsOutsideText(post);
        var language = FeedText.Language(post.Language);
        return new
        {
            post.Id,
            CreatedAt = FormatTime(post.Time > origin.Now ? origin.Now : post.Time),
            Text = text,
            Lang = language == UndeterminedLanguage ? null : language,
            User = post.Author is null ? null : DescribeUser(post.Author),
            Entities = DescribeEntities(CollectEntities(post, extraTags), text, bodyStart: titlePrefix.Length),
            ExtendedEntities = DescribeInlineMedia(media),
            PossiblySensitive = post.IsSensitive ? true : (bool?)null,
            InReplyToStatusId = post.Reply?.Id,
            InReplyToScreenName = post.Reply?.ScreenName,
            ReplyCount = post.Counts.Replies,
            RetweetCount = post.Counts.Reposts,
            FavoriteCount = post.Counts.Likes,
            Place = post.Place?.Name is { } name ? new { FullName = name } : null,
            Coordinates = DescribeCoordinates(post.Place),
            RetweetedStatus = post.Repost is null ? null : DescribePost(post.Repost, origin, isNested: true),
            QuotedStatus = post.Quote is null ? null : DescribePost(post.Quote, origin, isNested: true),
            Busybird = new
            {
                Level = isNested ? (int?)null : origin.Level,
                post.Title,
                post.Body.Html,
                Truncated = post.Body.IsCut ? true : (bool?)null,
                post.Warning,
                Tags = ToArrayOrNull(extraTags),
                Attachments = ToArrayOrNull(media.Where(file => !IsShownInline(file)).Select(DescribeAttachment)),
                StatusPermalink = post.Permalink?.OriginalString,
                UserPermalink = post.Author?.Page?.OriginalString,
                ReplyPermalink = post.Reply?.Permalink?.OriginalString,
                UnsubscribeUrl = post.Unsubscribe,
                post.Thread,
                post.Card,
                Poll = post.Poll,
                Emojis = ToArrayOrNull(post.Emojis.DistinctBy(emoji => emoji.Shortcode)),
                EditedAt = FormatTime(post.EditedAt),
                ExpiresAt = FormatTime(post.ExpiresAt),
                Source = isNested ? null : origin.Describe(),
                post.Original,
                post.Visibility,
            },
        };
    }

    private static string TitlePrefix(Post post)
    {
        if (post.Title is null)
        {
            return "";
        }

        return post.Body.Text.Length == 0 ? post.Title : post.Title + "\n\n";
    }

    private static string? RepostText(Post post) =>
        post.Repost is { } repost && post.Body.Text == ""
            ? $"RT @{repost.Author?.ScreenName}: {repost.Body.Text}"
            : null;

    private static List<string> TagsOutsideText(Post post)
    {
        var tags = post.Tags.OfType<string>().Distinct(StringComparer.OrdinalIgnoreCase);
        return [.. tags.Where(tag => !HasTag(post.Body, tag))];
    }

    private static bool HasTag(PostText body, string tag) =>
        body.Entities.Any(entity =>
            entity.Kind == EntityKind.Tag && tag.Equals(entity.Name, StringComparison.OrdinalIgnoreCase)
        );

    private static object DescribeUser(Author author)
    {
        var name = author.Name ?? author.ScreenName;
        return new
        {
            author.Id,
            author.ScreenName,
            Name = name,
            ProfileImageUrl = author.Avatar?.OriginalString,
        };
    }

    // As in GeoJSON, the longitude comes first.
    private static object? DescribeCoordinates(Place? place) =>
        place is { Latitude: { } latitude, Longitude: { } longitude }
            ? new { Type = "Point", Coordinates = new[] { longitude, latitude } }
            : null;

    private static bool IsShownInline(Media file) => file.IsPicture || (file.IsVideo && file.Preview is not null);

    private static object? DescribeInlineMedia(List<Media> media)
    {
        var inline = media
            .Where(IsShownInline)
            .Select(file => file.IsPicture ? DescribePhoto(file) : DescribeVideo(file));
        return ToArrayOrNull(inline) is { } array ? new { Media = array } : null;
    }

    private static object DescribePhoto(Media file)
    {
        return new
        {
            Type = "photo",
            MediaUrl = file.Url.OriginalString,
            PreviewUrl = file.Preview?.OriginalString,
            ExtAltText = file.Description,
        };
    }

    private static object DescribeVideo(Media file)
    {
        var variant = new { ContentType = file.Type, Url = file.Url.OriginalString };
        return new
        {
            Type = "video",
            MediaUrl = file.Preview!.OriginalString,
            ExtAltText = file.Description,
            VideoInfo = new { Variants = new[] { variant } },
        };
    }

    private static object DescribeAttachment(Media file) =>
        new
        {
            Url = file.Url.OriginalString,
            file.Type,
            Title = file.Description,
        };

    /// <summary>The entities of the text in their order, then the tags and the card's link that it lacks.</summary>
    private static List<Entity> CollectEntities(Post post, List<string> extraTags)
    {
        var entities = post.Body.Entities.OrderBy(entity => entity.Range?.Start ?? int.MaxValue).ToList();
        entities.AddRange(extraTags.Select(tag => new Entity(EntityKind.Tag, Range: null, tag, Url: null)));
        if (post.Card is { } card && !entities.Exists(entity => (entity.Expanded ?? entity.Url) == card.Url))
        {
            entities.Add(new Entity(EntityKind.Link, Range: null, Name: null, card.Url));
        }

        return entities;
    }

    /// <param name="bodyStart">Where in the text the body begins, from which the entities' ranges count.</param>
    private static object? DescribeEntities(List<Entity> entities, string text, int bodyStart)
    {
        if (entities.Count == 0)
        {
            return null;
        }

        var codePoints = TextOffsets.CodePoints(text);
        int[]? IndicesOf(Entity entity) =>
            entity.Range is { } range
                ? [codePoints.ToOffset(bodyStart + range.Start), codePoints.ToOffset(bodyStart + range.End)]
                : null;

        var links = entities.Where(entity => entity.Kind == EntityKind.Link && WebUrlOrNull(entity.Url) is not null);
        var tags = entities.Where(entity => entity.Kind == EntityKind.Tag && entity.Name is not null);
        var mentions = entities.Where(entity => entity.Kind == EntityKind.Mention);
        return new
        {
            Urls = ToArrayOrNull(links.Select(link => DescribeLink(link, IndicesOf(link)))),
            Hashtags = ToArrayOrNull(tags.Select(tag => DescribeTag(tag, IndicesOf(tag)))),
            UserMentions = ToArrayOrNull(mentions.Select(mention => DescribeMention(mention, IndicesOf(mention)))),
        };
    }

    private static object DescribeLink(Entity link, int[]? indices)
    {
        var expanded = WebUrlOrNull(link.Expanded) ?? link.Url;
        return new
        {
            link.Url,
            ExpandedUrl = expanded,
            DisplayUrl = link.Name ?? link.Url,
            Indices = indices,
        };
    }

    private static object DescribeTag(Entity tag, int[]? indices) =>
        new
        {
            Text = tag.Name,
            Url = WebUrlOrNull(tag.Url),
            Indices = indices,
        };

    private static object DescribeMention(Entity mention, int[]? indices)
    {
        var url = WebUrlOrNull(mention.Url);
        return new
        {
            ScreenName = mention.Name,
            mention.Id,
            Url = url,
            Indices = indices,
        };
    }

    private static T[]? ToArrayOrNull<T>(IEnumerable<T> values)
    {
        var array = values.Take(MaxListLength).ToArray();
        return array.Length > 0 ? array : null;
    }

    private static string? FormatTime(DateTimeOffset? time) => time is null ? null : StatusTime.Format(time.Value);

    private static string? WebUrlOrNull(string? url) => WebAddress.Parse(url)?.OriginalString;
}
