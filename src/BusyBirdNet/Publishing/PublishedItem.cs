using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

/// <summary>A file that is attached to a published item.</summary>
internal sealed record Enclosure(string Url, string Type);

/// <summary>
/// All of a status that is ever published. Its text holds nothing that XML forbids, and its HTML is sanitised.
/// </summary>
/// <param name="Id">A hash, as a status's own id may name its source's server.</param>
internal sealed record PublishedItem(string Id, DateTimeOffset Time, string Text, string Html, bool IsPrivate)
{
    private const int MaxTags = 24;
    private const int MaxEnclosures = 24;
    private const int OverheadBytes = 1000;
    private const int IdScopeLength = 8;

    private const int UuidBytes = 16;
    private const int UuidVersionByte = 6;
    private const int UuidVariantByte = 8;

    public string? Title { get; init; }

    public string? Warning { get; init; }

    public string? Link { get; init; }

    public string? Author { get; init; }

    public string? AuthorPage { get; init; }

    public string? Avatar { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    public IReadOnlyList<Enclosure> Enclosures { get; init; } = [];

    /// <summary>Roughly how many bytes of memory the item takes.</summary>
    public int Size => (sizeof(char) * (Text.Length + Html.Length + FieldsLength)) + OverheadBytes;

    private int FieldsLength
    {
        get
        {
            string?[] fields = [Title, Warning, Link, Author, AuthorPage, Avatar, .. Tags];
            return fields.Concat(Enclosures.Select(file => file.Url)).Sum(text => text?.Length ?? 0);
        }
    }

    /// <summary>A UUID made from a hash of the name, as a URN.</summary>
    public static string MakeUrn(string name)
    {
        var uuid = SHA256.HashData(Encoding.UTF8.GetBytes(name))[..UuidBytes];

        // These bits mark it as version 8, the custom kind, of RFC 9562.
        uuid[UuidVersionByte] = (byte)((uuid[UuidVersionByte] & 0x0F) | 0x80);
        uuid[UuidVariantByte] = (byte)((uuid[UuidVariantByte] & 0x3F) | 0x80);
        return $"urn:uuid:{new Guid(uuid, bigEndian: true)}";
    }

    public static PublishedItem Of(Status status)
    {
        var id = MakeUrn($"{status.Entry.CreatedAt} {status.Entry.Id}");
        var time = DateTimeOffset.FromUnixTimeSeconds(status.Entry.CreatedAt);
        var json = status.ToElementToRead();
        var shown = json.Shown();
        var user = shown.Field("user");
        return new PublishedItem(
            id,
            time,
            TextOf(shown),
            PublishedHtml.Render(json, idScope: id[^IdScopeLength..]),
            json.IsPrivate()
        )
        {
            Title = PublishedText.CleanLine(shown.Field("busybird").Text("title")),
            Warning = PublishedText.CleanLine(shown.AuthorsWarning()),
            Link = PublishedText.CleanUrl(shown.Permalink() ?? json.Permalink()),
            Author = PublishedText.AuthorOf(shown),
            AuthorPage = AuthorPageOf(json, shown),
            Avatar = PublishedText.CleanUrl(user.Text("profile_image_url_https") ?? user.Text("profile_image_url")),
            Tags = [.. TagsOf(shown).Take(MaxTags)],
            Enclosures = [.. EnclosuresOf(shown).Take(MaxEnclosures)],
        };
    }

    public static Enclosure? ToEnclosure(string? url, string? type)
    {
        var address = PublishedText.CleanUrl(url) ?? PublishedText.CleanMagnet(url);
        if (address is null)
        {
            return null;
        }

        return new Enclosure(address, PublishedText.CleanLine(type) ?? "application/octet-stream");
    }

    private static string TextOf(JsonElement status)
    {
        var body = status.PlainText()[status.BodyStart()..];
        var shown = Excerpt.Start(body, BodyLimits.InList(body, BodyLimits.Whole));
        var text = XmlText.Clean(shown.ReplaceLineEndings("\n")).Trim();
        return shown.Length < body.Length ? $"{text}\n\n{BodyLimits.CutNotice}" : text;
    }

    // For a twtxt file or a feed, the author's page is the source itself, which is not published.
    private static string? AuthorPageOf(JsonElement status, JsonElement shown)
    {
        var page = shown.Field("busybird").Text("user_permalink");
        var busybird = status.Field("busybird");
        var isSource = page == busybird.Field("source").Text("url") || page == busybird.Field("via").Text("url");
        return isSource ? null : PublishedText.CleanUrl(page);
    }

    private static IEnumerable<string> TagsOf(JsonElement status) =>
        Facets.Tags(status).Select(PublishedText.CleanLine).OfType<string>().Distinct();

    private static IEnumerable<Enclosure> EnclosuresOf(JsonElement status)
    {
        var attachments = status
            .Field("busybird")
            .Items("attachments")
            .Select(file => ToEnclosure(file.Text("url"), file.Text("type")));
        var videos = MediaEntity
            .AllOf(status)
            .Select(entity => ToEnclosure(entity.Video?.OriginalString, entity.VideoType));
        return attachments.Concat(videos).OfType<Enclosure>();
    }
}
