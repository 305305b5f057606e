using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;
using NodaTime;

namespace BusyBirdNet.Sources.Files;

/// <summary>
/// Reads an article in the JSON of Miniflux, of Feedbin, or of Google Reader, whose form FreshRSS and Inoreader keep.
/// </summary>
internal static class ArticleFormats
{
    // As in "user/-/state/com.google/starred", where a user's number may stand for the dash.
    private const string StatePath = "/state/com.google/";
    private const string LabelPath = "/label/";
    private const string FeedStreamPrefix = "feed/";

    public static bool IsArticle(JsonElement entry) => IsGoogleReader(entry) || IsMiniflux(entry) || IsFeedbin(entry);

    public static bool IsEmptyExport(JsonElement export)
    {
        var isStream = export.Text("id")?.Contains("/state/", StringComparison.Ordinal) == true;
        var list = isStream ? export.Field("items") : export.Field("entries");
        var isExport = isStream || export.Number("total") is not null;
        return isExport && list.ValueKind == JsonValueKind.Array && list.GetArrayLength() == 0;
    }

    public static bool IsStarredList(JsonElement export) =>
        export.Text("id")?.EndsWith("/starred", StringComparison.Ordinal) == true;

    /// <summary>Returns null if the entry is in none of the formats.</summary>
    public static SavedArticle? Read(JsonElement entry, bool inStarredList) =>
        entry switch
        {
            _ when IsGoogleReader(entry) => ReadGoogleReader(entry, inStarredList),
            _ when IsMiniflux(entry) => ReadMiniflux(entry),
            _ when IsFeedbin(entry) => ReadFeedbin(entry),
            _ => null,
        };

    private static bool IsGoogleReader(JsonElement entry)
    {
        var hasDate = (entry.Text("published") ?? entry.Text("crawlTimeMsec")) is not null;
        var hasBody = GoogleReaderBody(entry) is not null;
        return GoogleReaderLink(entry) is not null || (hasBody && (hasDate || entry.Object("origin") is not null));
    }

    private static bool IsMiniflux(JsonElement entry) =>
        HasArticleKeys(entry, dateKey: "published_at") && HasAny(entry, "feed", "feed_id", "hash", "starred");

    // ActivityPub has the same keys, and a type as well.
    private static bool IsFeedbin(JsonElement entry) =>
        HasArticleKeys(entry, dateKey: "published") && !HasAny(entry, "type");

    private static bool HasArticleKeys(JsonElement entry, string dateKey) =>
        entry.Text(dateKey) is not null && HasAny(entry, "url") && HasAny(entry, "title", "content");

    /// <summary>A key counts even if its value is null, as that of an untitled article is.</summary>
    private static bool HasAny(JsonElement entry, params string[] keys) =>
        keys.Any(key => entry.Field(key).ValueKind != JsonValueKind.Undefined);

    private static string? GoogleReaderLink(JsonElement entry)
    {
        var links = entry.Items("canonical").Concat(entry.Items("alternate"));
        return links.Select(link => link.Text("href")).FirstOrDefault(href => href is not null);
    }

    private static string? GoogleReaderBody(JsonElement entry) =>
        entry.Field("content").Text("content") ?? entry.Field("summary").Text("content");

    private static SavedArticle ReadGoogleReader(JsonElement entry, bool inStarredList)
    {
        var origin = entry.Field("origin");
        var categories = ReadStrings(entry, "categories");
        var item = ReadItem(entry, GoogleReaderLink(entry), GoogleReaderBody(entry)) with
        {
            Id = entry.Text("guid") ?? entry.Text("id"),
            Time = ReadDate(entry, "published") ?? ReadDate(entry, "updated") ?? ReadDate(entry, "crawlTimeMsec"),
            Tags = [.. categories.Select(ToTag).OfType<string>()],
            Media = ReadMedia(entry.Items("enclosure"), "href", "type", "length"),
        };
        bool HasState(string state) =>
            categories.Exists(category => category.EndsWith(StatePath + state, StringComparison.Ordinal));

        // FreshRSS also lists labelled articles under "starred". It marks each star, and it alone gives the feedUrl.
        var marksEachStar = origin.Text("feedUrl") is not null && (HasState("read") || HasState("unread"));
        return new SavedArticle(item, FeedText.LineOfMarkup(origin.Text("title")), origin.Address("htmlUrl"))
        {
            FeedAddress = origin.Address("feedUrl") ?? ReadStreamAddress(origin.Text("streamId")),
            HasFeedsId = entry.Text("guid") is not null,
            IsStarred = HasState("starred") || (inStarredList && !marksEachStar),
            IsRead = HasState("read"),
        };
    }

    private static SavedArticle ReadMiniflux(JsonElement entry)
    {
        var feed = entry.Field("feed");
        var item = ReadItem(entry, entry.Text("url"), entry.Text("content")) with
        {
            // The id is a row's number, which another installation gives to another article.
            Id = entry.Text("hash") ?? entry.Text("id"),
            Time = ReadDate(entry, "published_at"),
            Tags = ReadStrings(entry, "tags"),
            Media = ReadMedia(entry.Items("enclosures"), "url", "mime_type", "size"),
        };
        return new SavedArticle(item, FeedText.Line(feed.Text("title")), feed.Address("site_url"))
        {
            FeedAddress = feed.Address("feed_url"),
            NeedsLogin = (feed.Text("username") ?? feed.Text("password") ?? feed.Text("cookie")) is not null,
            IsStarred = entry.Flag("starred"),
            IsRead = entry.Text("status") is "read" or "removed",
        };
    }

    /// <summary>
    /// Feedbin exports only starred articles, and names neither their feeds nor whether they are read.
    /// </summary>
    private static SavedArticle ReadFeedbin(JsonElement entry)
    {
        var item = ReadItem(entry, entry.Text("url"), entry.Text("content") ?? entry.Text("summary")) with
        {
            Id = entry.Text("id"),
            Time = ReadDate(entry, "published") ?? ReadDate(entry, "created_at"),
        };
        return new SavedArticle(item, FeedTitle: null, Site: null) { IsStarred = true };
    }

    private static FeedItem ReadItem(JsonElement entry, string? writtenLink, string? body)
    {
        var link = WebAddress.Parse(writtenLink);

        // FreshRSS puts a semicolon before each author.
        var author = FeedText.PersonName(entry.Text("author")?.Trim(';', ' '));
        return new FeedItem
        {
            WrittenLink = writtenLink,
            Link = link,
            Title = FeedText.LineOfMarkup(entry.Text("title")),
            Body = body is null ? null : FeedBodies.FromTextOrHtml(body, link),
            Authors = author is null ? [] : [new FeedAuthor(author, Page: null, Avatar: null)],
        };
    }

    private static FeedTime? ReadDate(JsonElement entry, string key) =>
        StatusTime.Read(entry.Field(key), DateTimeZone.Utc) is { } time
            ? new FeedTime(time, time.ToUnixTimeSeconds())
            : null;

    private static List<string> ReadStrings(JsonElement entry, string key) =>
        [.. entry.Items(key).Select(value => value.Text()).OfType<string>()];

    /// <summary>A label's name or the feed's own category. Null for a state.</summary>
    private static string? ToTag(string category)
    {
        if (!category.StartsWith("user/", StringComparison.Ordinal))
        {
            return FeedText.Line(category);
        }

        return category.Split(LabelPath, 2) is [_, var label] ? FeedText.Line(label) : null;
    }

    private static Uri? ReadStreamAddress(string? streamId) =>
        streamId?.StartsWith(FeedStreamPrefix, StringComparison.Ordinal) == true
            ? WebAddress.Parse(streamId[FeedStreamPrefix.Length..])
            : null;

    private static List<FeedMedia> ReadMedia(
        IEnumerable<JsonElement> enclosures,
        string addressKey,
        string typeKey,
        string sizeKey
    )
    {
        var media = new List<FeedMedia>();
        foreach (var enclosure in enclosures)
        {
            if (Media.Of(enclosure.Text(addressKey), enclosure.Text(typeKey)) is { } file)
            {
                var size = enclosure.Number(sizeKey);
                media.Add(new FeedMedia(file.Url, file.Type) { Size = size > 0 ? size : null });
            }
        }

        return media;
    }
}
