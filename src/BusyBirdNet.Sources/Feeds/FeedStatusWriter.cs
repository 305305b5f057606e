using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Writes a feed's item as a status.</summary>
/// <param name="isPrivate">The feed was read with a login or a key.</param>
internal sealed class FeedStatusWriter(Feed feed, StatusOrigin origin, bool isPrivate)
{
    // Together with JSON's escapes, these keep a status within the store's default limit.
    private const int MaxStoredBodyLength = 1_200_000;
    private const int MaxStoredBodyBytes = 2_400_000;

    private const int MaxOriginalIdLength = 2000;
    private const int MaxListLength = 50;
    private const int MaxAuthorsInName = 10;

    public JsonElement Write(FeedItem item, string id, DateTimeOffset date)
    {
        var body = ReadBody(item.Body);
        var media = item.Media.GroupBy(file => file.Url).Select(sameFile => sameFile.Aggregate(Merge)).ToList();
        var attachments = media.Where(file => !file.IsPicture).Select(DescribeAttachment);
        var names = item.Authors.Select(author => author.Name).OfType<string>().Distinct().ToList();
        var hasSource = origin.SourceId is not null || origin.Name is not null || origin.Site is not null;
        var status = new
        {
            Id = id,
            CreatedAt = StatusTime.Format(date),
            Text = NullIfBlank($"{item.Title}\n\n{body.Text}".Trim()),
            Lang = item.Language ?? feed.Language,
            User = DescribeUser(item.Author, names),
            ExtendedEntities = DescribePhotos(
                FeedPictures.Choose(media, body, [feed.Icon, .. item.Authors.Select(author => author.Avatar)])
            ),
            Busybird = new
            {
                origin.Level,
                item.Title,
                Html = NullIfBlank(body.Html.Trim()),
                Truncated = body.IsCut ? true : (bool?)null,
                StatusPermalink = item.Link?.AbsoluteUri,
                UserPermalink = (item.Author?.Page ?? origin.Site)?.AbsoluteUri,
                CommentsUrl = item.Comments?.AbsoluteUri,
                Authors = names.Count > 1 ? names.Take(StatusWriter.MaxListLength) : null,
                Tags = ToArrayOrNull(item.Tags.Distinct(StringComparer.OrdinalIgnoreCase)),
                Attachments = ToArrayOrNull(attachments.Concat(item.Magnets.Select(DescribeMagnet))),
                Source = hasSource ? origin.Describe() : null,
                Original = DescribeOriginal(item),
                Visibility = isPrivate ? Visibility.Private : (Visibility?)null,
            },
        };
        return JsonSerializer.SerializeToElement(status, StatusWriter.Json);
    }

    private static T[]? ToArrayOrNull<T>(IEnumerable<T> values)
    {
        var array = values.Take(MaxListLength).ToArray();
        return array.Length > 0 ? array : null;
    }

    private static string? NullIfBlank(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;

    /// <summary>An enormous body loses its end, so that the item itself still fits in the store.</summary>
    private static Article ReadBody(FeedBody? body)
    {
        if (body is not { IsHtml: true })
        {
            var text = body?.Content ?? "";
            var isCut = text.Length > MaxStoredBodyLength;
            return new Article("", Excerpt.Truncate(text, MaxStoredBodyLength), []) { IsCut = isCut };
        }

        var options = new HtmlOptions(body.Base) { MaxLength = MaxStoredBodyLength };
        var article = SafeHtml.ReadWith(body.Content, options);
        if (Encoding.UTF8.GetByteCount(article.Html) + Encoding.UTF8.GetByteCount(article.Text) > MaxStoredBodyBytes)
        {
            article = SafeHtml.ReadWith(body.Content, options with { MaxLength = MaxStoredBodyLength / 2 });
        }

        return article.IsCut ? article with { Text = article.Text + "…" } : article;
    }

    // An enclosure and a Media RSS element often describe one file, each with part of the facts.
    private static FeedMedia Merge(FeedMedia first, FeedMedia second) =>
        new(first.Url, first.Type ?? second.Type)
        {
            Title = first.Title ?? second.Title,
            Size = first.Size ?? second.Size,
            Seconds = first.Seconds ?? second.Seconds,
            Poster = first.Poster ?? second.Poster,
            Width = first.Width ?? second.Width,
            Height = first.Height ?? second.Height,
        };

    private static object? DescribePhotos(List<Picture> pictures)
    {
        var photos = pictures.Select(picture => new
        {
            Type = "photo",
            MediaUrl = picture.Url,
            ExtAltText = picture.Alt,
        });
        return ToArrayOrNull(photos) is { } array ? new { Media = array } : null;
    }

    private static object DescribeAttachment(FeedMedia file) =>
        new
        {
            Url = file.Url.AbsoluteUri,
            file.Type,
            file.Title,
            file.Size,
            Duration = file.Seconds,
            Poster = file.Poster?.AbsoluteUri,
        };

    private static object DescribeMagnet(string address) => new { Url = address, Type = "application/x-bittorrent" };

    private static object? DescribeOriginal(FeedItem item)
    {
        var id = item.Id is null ? null : Excerpt.Truncate(item.Id, MaxOriginalIdLength);
        var date = item.Time?.InUnknownZone;
        return id is null && date is null ? null : new { Id = id, DateInUnknownZone = date };
    }

    private static string? JoinNames(List<string> names)
    {
        if (names.Count == 0)
        {
            return null;
        }

        var first = string.Join(", ", names.Take(MaxAuthorsInName));
        return names.Count > MaxAuthorsInName ? first + " et al." : first;
    }

    private object? DescribeUser(FeedAuthor? author, List<string> names)
    {
        var name = JoinNames(names) ?? feed.Title ?? origin.Name;
        var avatar = author?.Avatar ?? feed.Icon;
        if (name is null && avatar is null)
        {
            return null;
        }

        return new
        {
            ScreenName = name,
            Name = name,
            ProfileImageUrl = avatar?.AbsoluteUri,
        };
    }
}
