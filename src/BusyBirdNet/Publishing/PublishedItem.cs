using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

internal sealed record Enclosure(string Url, string Type);

/// <summary>All of a status that is ever published. Its text holds nothing that XML forbids, and its HTML is sanitised.</summary>
/// <param name="Id">A hash, as a status's own id may name its source's server.</param>
internal sealed record PublishedItem(string Id, DateTimeOffset Time, string Text, string Html, bool IsPrivate)
{
    private const int MostOfAKind = 24;

    // The timeline's templates would send other networks' names to strangers.
    private static readonly TimelineSettings NoTemplates = new() { MentionTemplate = "", HashtagTemplate = "" };

    public string? Title { get; init; }

    public string? Warning { get; init; }

    public string? Link { get; init; }

    public string? Author { get; init; }

    public string? AuthorPage { get; init; }

    public string? Avatar { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    public IReadOnlyList<Enclosure> Enclosures { get; init; } = [];

    public int Size => (2 * (Text.Length + Html.Length)) + 1000;

    public static string Urn(string name) =>
        $"urn:uuid:{new Guid(Version8(SHA256.HashData(Encoding.UTF8.GetBytes(name))[..16]), bigEndian: true)}";

    public static PublishedItem Of(Status status)
    {
        var json = status.ToElement();
        var (shown, outer) = (json.Shown(), json.Field("busybird"));
        var own = shown.Field("busybird");

        // For a twtxt file or a feed, the author's page is the source itself.
        var page =
            own.Text("user_permalink") is var given
            && given != outer.Field("source").Text("url")
            && given != outer.Field("via").Text("url")
                ? given
                : null;
        return new PublishedItem(
            Urn($"{status.Entry.CreatedAt} {status.Entry.Id}"),
            DateTimeOffset.FromUnixTimeSeconds(status.Entry.CreatedAt),
            TextOf(shown),
            HtmlOf(json),
            json.IsPrivate()
        )
        {
            Title = Line(own.Text("title")),
            Warning = Line(own.Text("warning")),
            Link = Address(shown.Permalink() ?? json.Permalink()),
            Author = AuthorOf(shown),
            AuthorPage = Address(page),
            Avatar = Address(
                shown.Field("user").Text("profile_image_url_https") ?? shown.Field("user").Text("profile_image_url")
            ),
            Tags = [.. Facets.Tags(shown).Select(Line).OfType<string>().Distinct().Take(MostOfAKind)],
            Enclosures = [.. EnclosuresOf(shown).Take(MostOfAKind)],
        };
    }

    private static byte[] Version8(byte[] uuid)
    {
        (uuid[6], uuid[8]) = ((byte)((uuid[6] & 0x0F) | 0x80), (byte)((uuid[8] & 0x3F) | 0x80));
        return uuid;
    }

    private static string? Line(string? text) =>
        XmlText.Clean(Excerpt.Line(text ?? "", 1000)).Trim() is { Length: > 0 } line ? line : null;

    private static string? Address(string? url) =>
        WebAddress.Parse(url)?.GetComponents(UriComponents.AbsoluteUri & ~UriComponents.UserInfo, UriFormat.UriEscaped)
            is { } address
            ? XmlText.Clean(address)
            : null;

    private static string? AuthorOf(JsonElement status) =>
        Line(status.Field("user").Text("screen_name") ?? status.Field("user").Text("name"));

    private static string TextOf(JsonElement status) =>
        XmlText.Clean(status.PlainText()[status.BodyStart()..].ReplaceLineEndings("\n")).Trim();

    private static IEnumerable<Enclosure> EnclosuresOf(JsonElement status) =>
        from file in status
            .Field("busybird")
            .Items("attachments")
            .Select(file => (Url: file.Text("url"), Type: file.Text("type")))
            .Concat(
                status
                    .Field("extended_entities")
                    .Items("media")
                    .Select(media => media.Field("video_info").Items("variants").FirstOrDefault())
                    .Select(video => (Url: video.Text("url"), Type: video.Text("content_type")))
            )
        let address = Address(file.Url)
        where address is not null
        select new Enclosure(address, Line(file.Type) ?? "application/octet-stream");

    private static string HtmlOf(JsonElement status)
    {
        var (html, shown) = (new HtmlBuilder(), status.Shown());
        if (status.IsRepost())
        {
            html.Add($"<p>Repeated by {AuthorOf(status) ?? "someone"}</p>");
        }

        AddBody(html, shown);
        if (shown.Field("quoted_status") is { ValueKind: JsonValueKind.Object } quote)
        {
            html.AddTrusted("<blockquote><p>")
                .AddLink(WebAddress.Parse(quote.Permalink()), AuthorOf(quote) ?? "Quoted")
                .AddTrusted("</p>");
            AddBody(html, quote);
            html.AddTrusted("</blockquote>");
        }

        // Characters go first, as taking one out of sanitised markup could make other markup of it; and again, for those that were references.
        return XmlText.Clean(SafeHtml.Clean(XmlText.Clean(html.ToString()), null));
    }

    private static void AddBody(HtmlBuilder html, JsonElement status)
    {
        var own = status.Field("busybird");
        var body =
            own.Text("html") is { } given ? SafeHtml.Clean(given, WebAddress.Parse(status.Permalink()))
            : new HtmlBuilder()
                .AddLinkedText(status.PlainText(), status.BodyStart(), status.Field("entities"), NoTemplates)
                .ToString()
                is { Length: > 0 } text
                ? $"<p>{text.ReplaceLineEndings("<br>")}</p>"
            : "";
        var warning = own.Text("warning");
        (warning is null ? html : html.Add($"<details><summary>{warning}</summary>")).AddTrusted(body);
        foreach (
            var (address, alt) in status
                .Field("extended_entities")
                .Items("media")
                .Concat(status.Field("entities").Items("media"))
                .Select(media =>
                    (
                        Address: Address(media.Text("media_url_https") ?? media.Text("media_url")),
                        Alt: media.Text("ext_alt_text")
                    )
                )
                .Where(picture =>
                    picture.Address is not null
                    && !body.Contains(HtmlBuilder.Escape(picture.Address), StringComparison.Ordinal)
                )
                .DistinctBy(picture => picture.Address)
                .Take(MostOfAKind)
        )
        {
            html.Add($"<p><img src=\"{address}\" alt=\"{alt}\"></p>");
        }

        html.AddTrusted(warning is null ? "" : "</details>");
    }
}
