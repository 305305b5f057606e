using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Publishing;

/// <summary>Writes a feed as JSON Feed 1.1. Members that are null are left out.</summary>
internal static class JsonFeedWriter
{
    private static readonly JsonSerializerOptions Options = new()
    {
        Encoder = JsonText.Encoder,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static byte[] Write(PublishedFeed feed)
    {
        var json = new
        {
            Version = "https://jsonfeed.org/version/1.1",
            feed.Title,
            FeedUrl = feed.Url,
            Items = feed.Items.Select(ToJson),
        };
        return JsonSerializer.SerializeToUtf8Bytes(json, Options);
    }

    private static object ToJson(PublishedItem item)
    {
        var author = new
        {
            Name = item.Author,
            Url = item.AuthorPage,
            item.Avatar,
        };
        var attachments = item.Enclosures.Select(file => new { file.Url, MimeType = file.Type });
        return new
        {
            item.Id,
            Url = item.Link,
            item.Title,
            Summary = item.Warning,
            ContentHtml = item.Html.Length > 0 ? item.Html : null,
            ContentText = item.Text,
            DatePublished = PublishedFeed.FormatTime(item.Time),
            Authors = item.Author is null ? null : new[] { author },
            Tags = item.Tags.Count > 0 ? item.Tags : null,
            Attachments = item.Enclosures.Count > 0 ? attachments : null,
        };
    }
}
