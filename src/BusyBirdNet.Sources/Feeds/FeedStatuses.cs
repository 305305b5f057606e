using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Maps a feed's items to statuses.</summary>
internal sealed class FeedStatuses(Feed feed, StatusOrigin origin)
{
    private const int MaxHtmlLengthToRead = 2_000_000;
    private const int MaxStoredBodyLength = 1_200_000;
    private const int MaxOriginalIdLength = 2000;
    private const int MaxListLength = 50;

    /// <summary>The feed was read with a login or a key.</summary>
    public bool IsPrivate { get; init; }

    /// <param name="scope">The source's <see cref="Poll.IdScope"/>.</param>
    public IReadOnlyList<ListedStatus> List(string scope, Func<string, bool> wasListed)
    {
        var items = ItemIds.Assign(feed, scope, wasListed).ToList();
        var renamedItems = new RenamedItemMatcher(items, wasListed);
        var statuses = new List<ListedStatus>();
        var undatedCount = 0;
        foreach (var (item, id, marks) in items)
        {
            // An item without a date, or dated in the future, gets the present time. Statuses sort by the second, so
            // a step back for each such item keeps the feed's order.
            if (item.Date is not { } date || date > origin.Now)
            {
                date = origin.Now.AddSeconds(-undatedCount);
                undatedCount++;
            }

            var isRenamed = !wasListed(id) && renamedItems.WasSeen(item);
            var status = new ListedStatus(id, () => Build(item, id, date))
            {
                Marks = [.. marks, .. RenamedItemMatcher.MarksOf(item)],
                Date = date,
                Version = VersionOf(item),
                State = isRenamed ? ListedState.Withheld : ListedState.Present,
            };
            statuses.Add(status);
        }

        return statuses;
    }

    private static string VersionOf(FeedItem item)
    {
        var mediaUrls = item.Media.Select(file => file.Url.AbsoluteUri);
        return ShortHash.Of([item.Title, item.Body?.Content, item.WrittenLink, .. mediaUrls]);
    }

    private static T[]? ToArrayOrNull<T>(IEnumerable<T> values)
    {
        var array = values.Take(MaxListLength).ToArray();
        return array.Length > 0 ? array : null;
    }

    private static string? NullIfBlank(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;

    private static string Truncate(string text, int maxLength)
    {
        if (text.Length <= maxLength)
        {
            return text;
        }

        var length = char.IsHighSurrogate(text[maxLength - 1]) ? maxLength - 1 : maxLength;
        return text[..length] + "…";
    }

    private static Article ReadBody(FeedBody? body)
    {
        var article = body is { IsHtml: true }
            ? SafeHtml.Read(Truncate(body.Content, MaxHtmlLengthToRead), body.Base)
            : new Article("", body?.Content ?? "", []);
        if (article.Html.Length + article.Text.Length <= MaxStoredBodyLength)
        {
            return article;
        }

        // An enormous body loses its markup and then its end, so that the item itself still fits in the store.
        return article with
        {
            Html = "",
            Text = Truncate(article.Text, MaxStoredBodyLength),
        };
    }

    // An enclosure and a Media RSS element often describe one file, each with part of the facts.
    private static FeedMedia Merge(FeedMedia first, FeedMedia second) =>
        new(first.Url, first.Type ?? second.Type)
        {
            Title = first.Title ?? second.Title,
            Size = first.Size ?? second.Size,
            Seconds = first.Seconds ?? second.Seconds,
            Poster = first.Poster ?? second.Poster,
        };

    /// <summary>The item's attached pictures, or else the first picture in its body.</summary>
    private static object? DescribePhotos(List<FeedMedia> media, Article body)
    {
        var attached = media
            .Where(file => file.IsPicture)
            .Select(file => new Picture(file.Url.AbsoluteUri, file.Title))
            .ToList();
        var pictures = attached.Count > 0 ? attached : body.Pictures.Take(1);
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

    private object? DescribeUser(FeedAuthor? author)
    {
        var name = author?.Name ?? feed.Title ?? origin.Name;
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

    private JsonElement Build(FeedItem item, string id, DateTimeOffset date)
    {
        var body = ReadBody(item.Body);
        var media = item.Media.GroupBy(file => file.Url).Select(sameFile => sameFile.Aggregate(Merge)).ToList();
        var hasSource = origin.SourceId is not null || origin.Name is not null || origin.Site is not null;
        var status = new
        {
            Id = id,
            CreatedAt = StatusTime.Format(date),
            Text = NullIfBlank($"{item.Title}\n\n{body.Text}".Trim()),
            Lang = item.Language ?? feed.Language,
            User = DescribeUser(item.Author),
            ExtendedEntities = DescribePhotos(media, body),
            Busybird = new
            {
                origin.Level,
                item.Title,
                Html = NullIfBlank(body.Html.Trim()),
                StatusPermalink = item.Link?.AbsoluteUri,
                UserPermalink = (item.Author?.Page ?? origin.Site)?.AbsoluteUri,
                Tags = ToArrayOrNull(item.Tags.Distinct(StringComparer.OrdinalIgnoreCase)),
                Attachments = ToArrayOrNull(media.Where(file => !file.IsPicture).Select(DescribeAttachment)),
                Source = hasSource ? origin.Describe() : null,
                Original = item.Id is null ? null : new { Id = Truncate(item.Id, MaxOriginalIdLength) },
                Visibility = IsPrivate ? Visibility.Private : (Visibility?)null,
            },
        };
        return JsonSerializer.SerializeToElement(status, StatusWriter.Json);
    }
}
