using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Publishing;

namespace BusyBirdNet.GoogleReader;

/// <summary>Writes a status as an item. Of a repost, the title, the author and the link are the original's.</summary>
internal sealed class ItemWriter(AppView view, ArrivalTimes arrivals)
{
    private const int MaxMadeUpTitleLength = 100;
    private const int MaxEnclosures = 24;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        Encoder = JsonText.Encoder,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public void Write(Utf8JsonWriter writer, Status status)
    {
        using var document = status.ParseToRead();
        var json = document.RootElement;
        var shown = json.Shown();
        var entry = status.Entry;
        var feed = view.Feeds.Of(entry);
        var arrivedAt = arrivals.SecondOf(entry, view.Threshold);
        var permalink = Permalinks.OfCard(json, feed.Folder.Settings);
        var link = PublishedText.CleanUrl(permalink?.AbsoluteUri) ?? feed.DashboardPage;
        var enclosures = EnclosuresOf(shown).Take(MaxEnclosures).ToList();
        var item = new
        {
            Id = ItemId.Of(entry).LongForm,
            CrawlTimeMsec = (arrivedAt * 1000).ToString(CultureInfo.InvariantCulture),
            TimestampUsec = UnixTime.FromSeconds(arrivedAt).ToString(),
            Published = entry.CreatedAt,
            Updated = entry.CreatedAt,
            Title = TitleOf(shown),
            Author = PublishedText.AuthorOf(shown) ?? "",
            Canonical = new[] { new { Href = link } },
            Alternate = new[] { new { Href = link, Type = "text/html" } },
            Categories = CategoriesOf(entry, feed),
            Origin = new
            {
                StreamId = feed.Id,
                feed.Title,
                HtmlUrl = feed.SiteFrom(json),
            },

            // Newsboat takes the alphabetically first value here for the body.
            Summary = new { Content = PublishedHtml.RenderForApp(json) },
            Enclosure = enclosures.Count > 0 ? enclosures : null,
        };
        JsonSerializer.Serialize(writer, item, Options);
    }

    /// <summary>Never empty, which would fail Readrops' whole page, and never what a warning covers.</summary>
    private static string TitleOf(JsonElement status)
    {
        var details = status.Field("busybird");
        if (details.Text("warning") is { } warning)
        {
            return PublishedText.CleanLine($"Content warning: {warning}")!;
        }

        if (PublishedText.CleanLine(details.Text("title")) is { } title)
        {
            return title;
        }

        var start = Excerpt.Start(status.PlainText().TrimStart(), 4 * MaxMadeUpTitleLength);
        var words = start.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (PublishedText.CleanLine(Excerpt.Line(string.Join(' ', words), MaxMadeUpTitleLength)) is { } opening)
        {
            return opening;
        }

        return PublishedText.AuthorOf(status) is { } author ? $"A post by {author}" : "A post without text";
    }

    private static IEnumerable<AppEnclosure> EnclosuresOf(JsonElement status)
    {
        var attachments = status.Field("busybird").Items("attachments");
        var files = attachments.Select(file => ToEnclosure(file.Text("url"), file.Text("type"), file.Text("size")));
        var videos = MediaEntity
            .AllOf(status)
            .Select(entity => ToEnclosure(entity.Video?.OriginalString, entity.VideoType, size: null));
        return files.Concat(videos).OfType<AppEnclosure>();
    }

    private static AppEnclosure? ToEnclosure(string? url, string? type, string? size)
    {
        if (PublishedItem.ToEnclosure(url, type) is not { } file)
        {
            return null;
        }

        var hasLength = long.TryParse(size, NumberStyles.None, CultureInfo.InvariantCulture, out var length);
        return new AppEnclosure(file.Url, file.Type, hasLength ? length : null);
    }

    private List<string> CategoriesOf(StatusEntry entry, AppFeed feed)
    {
        List<string> categories = [StreamIds.ReadingList, StreamIds.OfLabel(feed.Folder.Name)];
        categories.AddRange(view.LabelledLevels.Where(level => level <= entry.Level).Select(StreamIds.OfLevel));
        if (entry.IsAcked)
        {
            categories.Add(StreamIds.Read);
        }

        if (entry.IsStarred)
        {
            categories.Add(StreamIds.Starred);
        }

        return categories;
    }

    private sealed record AppEnclosure(string Href, string Type, long? Length);
}
