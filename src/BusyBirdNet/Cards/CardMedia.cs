using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>A card's pictures, audio, video and files.</summary>
internal static class CardMedia
{
    private const int MostItems = 24;

    /// <param name="body">The sanitised body that the card shows, whose pictures are not shown again.</param>
    /// <param name="bodyFolded">Whether the body starts closed, so that a picture of it can stand in until it opens.</param>
    public static void AddMedia(
        this HtmlBuilder html,
        JsonElement status,
        TimelineSettings settings,
        string body,
        bool bodyFolded
    )
    {
        if (
            status.Field("extended_entities").IsAbsent()
            && status.Field("entities").Field("media").IsAbsent()
            && status.Field("busybird").Field("attachments").IsAbsent()
        )
        {
            return;
        }

        bool InBody(Uri address) =>
            body.Contains($"src=\"{HtmlBuilder.Escape(address.OriginalString)}\"", StringComparison.Ordinal);

        var media = status
            .Field("extended_entities")
            .Items("media")
            .Concat(status.Field("entities").Items("media"))
            .Select(item =>
                (
                    Json: item,
                    Address: WebAddress.Parse(item.Text("media_url_https")) ?? WebAddress.Parse(item.Text("media_url"))
                )
            )
            .Where(item => item.Address is not null)
            .DistinctBy(item => item.Address)
            .Take(MostItems)
            .ToList();
        var players = media
            .Select(item => Video(item.Json, item.Address))
            .Concat(status.Field("busybird").Items("attachments").Select(Attached))
            .OfType<Attachment>()
            .Where(item => !InBody(item.Address))
            .Take(MostItems)
            .ToList();
        var pictures = media
            .Where(item =>
                !players.Exists(player => player.IsVideo && player.Poster == item.Address)
                && (bodyFolded || !InBody(item.Address!))
            )
            .Select(item =>
                (
                    Address: item.Address!,
                    Small: WebAddress.Parse(item.Json.Text("preview_url")),
                    Alt: item.Json.Text("ext_alt_text")
                )
            )
            .ToList();

        if (pictures.Count > 0)
        {
            var folded = status.FoldsPictures(settings);
            html.Add(
                $"<div class=\"bb-pictures{(pictures.TrueForAll(picture => InBody(picture.Address)) ? " bb-stand-in" : "")}\">"
            );
            if (folded)
            {
                html.Add(
                    $"<details class=\"bb-fold\"><summary>{(pictures.Count == 1 ? "1 picture" : $"{pictures.Count} pictures")}</summary>"
                );
            }

            html.Add(
                $"<div class=\"bb-gallery\" data-count=\"{pictures.Count}\" style=\"--picture-height:{settings.PictureHeight}px\">"
            );
            foreach (var (address, small, alt) in pictures)
            {
                html.OpenLink(address)
                    .Add(
                        $"<img src=\"{(small ?? address).OriginalString}\" alt=\"{alt ?? "Picture without a description"}\""
                    );
                (alt is null ? html : html.Add($" title=\"{alt}\"")).AddTrusted(
                    " loading=\"lazy\" referrerpolicy=\"no-referrer\"></a>"
                );
            }

            html.AddTrusted(folded ? "</div></details></div>" : "</div></div>");
        }

        players.ForEach(attachment =>
            AddAttachment(html, IsSensitive(status) ? attachment with { Poster = null } : attachment)
        );
    }

    public static bool FoldsPictures(this JsonElement status, TimelineSettings settings) =>
        settings.Pictures == PictureMode.Folded || IsSensitive(status);

    private static bool IsSensitive(JsonElement status) =>
        status.Field("possibly_sensitive").ValueKind == JsonValueKind.True;

    private static Attachment? Video(JsonElement item, Uri? poster) =>
        item.Field("video_info")
            .Items("variants")
            .Where(variant => variant.Text("content_type")?.StartsWith("video/", StringComparison.Ordinal) == true)
            .OrderByDescending(variant => variant.Field("bitrate").WholeNumber())
            .Select(variant => WebAddress.Parse(variant.Text("url")))
            .FirstOrDefault()
            is { } address
            ? new Attachment(address, "video/mp4", item.Text("ext_alt_text"), null, poster)
            : null;

    private static Attachment? Attached(JsonElement item) =>
        WebAddress.Parse(item.Text("url")) is { } address
            ? new Attachment(
                address,
                item.Text("type") ?? "",
                item.Text("title"),
                item.Field("duration").WholeNumber(),
                WebAddress.Parse(item.Text("poster"))
            )
            : null;

    private static void AddAttachment(HtmlBuilder html, Attachment item)
    {
        var name = Excerpt.Line(
            item.Title
                ?? (
                    Path.GetFileName(Uri.UnescapeDataString(item.Address.AbsolutePath)) is { Length: > 0 } file
                        ? file
                        : item.Address.Host
                ),
            80
        );
        html.AddTrusted("<div class=\"bb-attachment\">");
        if (item.IsVideo)
        {
            html.Add($"<video controls preload=\"none\" src=\"{item.Address.OriginalString}\" aria-label=\"{name}\"");
            (item.Poster is null ? html : html.Add($" poster=\"{item.Poster.OriginalString}\"")).AddTrusted(
                "></video>"
            );
        }
        else if (item.Type.StartsWith("audio", StringComparison.OrdinalIgnoreCase))
        {
            html.Add(
                $"<audio controls preload=\"none\" src=\"{item.Address.OriginalString}\" aria-label=\"{name}\"></audio>"
            );
        }

        html.AddTrusted("<p>").AddLink(item.Address, name);
        if (item.Seconds is > 0 and var seconds)
        {
            html.Add($" · {seconds / 60}:{(seconds % 60).ToString("00", CultureInfo.InvariantCulture)}");
        }

        html.AddTrusted("</p></div>");
    }

    private sealed record Attachment(Uri Address, string Type, string? Title, int? Seconds, Uri? Poster)
    {
        public bool IsVideo => Type.StartsWith("video", StringComparison.OrdinalIgnoreCase);
    }
}
