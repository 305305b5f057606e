using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Maps a feed's items to statuses.</summary>
internal sealed class FeedStatuses(Feed feed, StatusOrigin origin)
{
    private const int MaxBodyLength = 2_000_000;
    private const int MaxKeptLength = 1_200_000;
    private const int MaxListLength = 50;

    /// <summary>It was read with a login.</summary>
    public bool IsPrivate { get; init; }

    public IReadOnlyList<ListedStatus> List(string scope, Func<string, bool> wasListed)
    {
        var (statuses, undated, now) = (new List<ListedStatus>(), 0, origin.Now);
        var items = ItemIds.Assign(feed, scope, wasListed).ToList();
        var likeness = new RenamedItemMatcher([.. items.Select(item => (item.Item, item.Id))], wasListed);
        foreach (var (item, id, marks) in items)
        {
            // Statuses sort by the second, so a step back for each keeps the feed's order.
            var date = item.Date is { } given && given <= now ? given : now.AddSeconds(-undated++);
            statuses.Add(
                new ListedStatus(id, () => Build(item, id, date))
                {
                    Marks = [.. marks, .. RenamedItemMatcher.Marks(item)],
                    Version = ShortHash.Of([
                        item.Title,
                        item.Body?.Content,
                        item.WrittenLink,
                        .. item.Media.Select(file => file.Url.AbsoluteUri),
                    ]),
                    State = !wasListed(id) && likeness.WasSeen(item) ? ListedState.Withheld : ListedState.Present,
                }
            );
        }

        return statuses;
    }

    private static T[]? Some<T>(IEnumerable<T> values) =>
        values.Take(MaxListLength).ToArray() is { Length: > 0 } some ? some : null;

    private static string? NonEmpty(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;

    private static string Cut(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "…";

    // An enormous body gives up its markup and then its end, so that the item itself still fits in the store.
    private static Article ReadBody(FeedBody? body)
    {
        var article = body is { IsHtml: true }
            ? SafeHtml.Read(Cut(body.Content, MaxBodyLength), body.Base)
            : new Article("", body?.Content ?? "", []);
        return article.Html.Length + article.Text.Length <= MaxKeptLength
            ? article
            : article with
            {
                Html = "",
                Text = Cut(article.Text, MaxKeptLength),
            };
    }

    private JsonElement Build(FeedItem item, string id, DateTimeOffset date)
    {
        var body = ReadBody(item.Body);
        var media = item.Media.GroupBy(file => file.Url).Select(Merge).ToList();
        var pictures = media
            .Where(file => file.IsPicture)
            .Select(file => new Picture(file.Url.AbsoluteUri, file.Title))
            .ToList();
        var author = item.Author?.Name ?? feed.Title ?? origin.Name;
        var avatar = item.Author?.Avatar ?? feed.Icon;
        var photos = Some(
            (pictures.Count > 0 ? pictures : body.Pictures.Take(1)).Select(picture => new
            {
                Type = "photo",
                MediaUrl = picture.Url,
                ExtAltText = picture.Alt,
            })
        );
        return JsonSerializer.SerializeToElement(
            new
            {
                Id = id,
                CreatedAt = StatusTime.Format(date),
                Text = NonEmpty($"{item.Title}\n\n{body.Text}".Trim()),
                Lang = item.Language ?? feed.Language,
                User = author is null && avatar is null
                    ? null
                    : new
                    {
                        ScreenName = author,
                        Name = author,
                        ProfileImageUrl = avatar?.AbsoluteUri,
                    },
                ExtendedEntities = photos is null ? null : new { Media = photos },
                Busybird = new
                {
                    origin.Level,
                    item.Title,
                    Html = NonEmpty(body.Html.Trim()),
                    StatusPermalink = item.Link?.AbsoluteUri,
                    UserPermalink = (item.Author?.Page ?? origin.Site)?.AbsoluteUri,
                    Tags = Some(item.Tags.Distinct(StringComparer.OrdinalIgnoreCase)),
                    Attachments = Some(
                        media
                            .Where(file => !file.IsPicture)
                            .Select(file => new
                            {
                                Url = file.Url.AbsoluteUri,
                                file.Type,
                                file.Title,
                                file.Size,
                                Duration = file.Seconds,
                                Poster = file.Poster?.AbsoluteUri,
                            })
                    ),
                    Source = origin is { SourceId: null, Name: null, Site: null } ? null : origin.Describe(),
                    Original = item.Id is null ? null : new { Id = Cut(item.Id, 2000) },
                    Visibility = IsPrivate ? Visibility.Private : (Visibility?)null,
                },
            },
            StatusWriter.Json
        );
    }

    // An enclosure and a Media RSS element often describe one file, each with part of the facts.
    private static FeedMedia Merge(IEnumerable<FeedMedia> same) =>
        same.Aggregate(
            (first, next) =>
                new FeedMedia(first.Url, first.Type ?? next.Type)
                {
                    Title = first.Title ?? next.Title,
                    Size = first.Size ?? next.Size,
                    Seconds = first.Seconds ?? next.Seconds,
                    Poster = first.Poster ?? next.Poster,
                }
        );
}
