using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>A card's pictures, audio, video and files.</summary>
internal static class CardMedia
{
    private const int MaxItems = 24;
    private const int MaxNameLength = 80;

    /// <param name="body">The sanitised HTML that the card shows, whose media are not shown again.</param>
    /// <param name="bodyFolded">Whether the body starts closed, so that its pictures stand in until it opens.</param>
    public static void AddMedia(
        this HtmlBuilder html,
        JsonElement status,
        TimelineSettings settings,
        string body,
        bool bodyFolded
    )
    {
        if (!MayHaveMedia(status))
        {
            return;
        }

        var media = ReadMediaEntities(status);
        var attachments = ReadAttachments(status, media, body);
        bool IsShownElsewhere(MediaEntity picture) =>
            attachments.Exists(attachment => attachment.IsVideo && attachment.Poster == picture.Address)
            || (!bodyFolded && IsInBody(picture.Address, body));

        var pictures = media.FindAll(picture => !IsShownElsewhere(picture));
        if (pictures.Count > 0)
        {
            var standsInForBody = pictures.TrueForAll(picture => IsInBody(picture.Address, body));
            html.AddTrusted(
                standsInForBody ? "<div class=\"bb-pictures bb-stand-in\">" : "<div class=\"bb-pictures\">"
            );
            AddGallery(html, pictures, settings.PictureHeight, status.FoldsPictures(settings));
            html.AddTrusted("</div>");
        }

        foreach (var attachment in attachments)
        {
            AddAttachment(html, attachment, withPoster: !IsSensitive(status));
        }
    }

    public static bool FoldsPictures(this JsonElement status, TimelineSettings settings) =>
        settings.Pictures == PictureMode.Folded || IsSensitive(status);

    private static bool IsSensitive(JsonElement status) =>
        status.Field("possibly_sensitive").ValueKind == JsonValueKind.True;

    private static bool MayHaveMedia(JsonElement status) =>
        !status.Field("extended_entities").IsAbsent()
        || !status.Field("entities").Field("media").IsAbsent()
        || !status.Field("busybird").Field("attachments").IsAbsent();

    private static bool IsInBody(Uri address, string body) =>
        body.Contains($"src=\"{HtmlBuilder.Escape(address.OriginalString)}\"", StringComparison.Ordinal);

    private static List<MediaEntity> ReadMediaEntities(JsonElement status)
    {
        var items = status.Field("extended_entities").Items("media").Concat(status.Field("entities").Items("media"));
        var media = new List<MediaEntity>();
        foreach (var item in items)
        {
            var address = WebAddress.Parse(item.Text("media_url_https")) ?? WebAddress.Parse(item.Text("media_url"));
            if (address is not null && !media.Exists(earlier => earlier.Address == address))
            {
                media.Add(new MediaEntity(item, address));
            }

            if (media.Count == MaxItems)
            {
                break;
            }
        }

        return media;
    }

    /// <summary>The videos among the media, then the attached files, without those that the body shows.</summary>
    private static List<Attachment> ReadAttachments(JsonElement status, List<MediaEntity> media, string body)
    {
        var videos = media.Select(ReadVideo);
        var files = status.Field("busybird").Items("attachments").Select(ReadAttachedFile);
        var attachments = videos.Concat(files).OfType<Attachment>();
        return attachments.Where(attachment => !IsInBody(attachment.Address, body)).Take(MaxItems).ToList();
    }

    /// <summary>The entity's video at its highest bit rate, or null if the entity is only a picture.</summary>
    private static Attachment? ReadVideo(MediaEntity entity)
    {
        var variants = entity.Json.Field("video_info").Items("variants");
        var best = variants
            .Where(variant => variant.Text("content_type")?.StartsWith("video/", StringComparison.Ordinal) == true)
            .OrderByDescending(variant => variant.Field("bitrate").WholeNumber())
            .FirstOrDefault();
        var address = WebAddress.Parse(best.Text("url"));
        if (address is null)
        {
            return null;
        }

        return new Attachment(address, "video/mp4", entity.Description, Seconds: null, Poster: entity.Address);
    }

    private static Attachment? ReadAttachedFile(JsonElement item)
    {
        var address = WebAddress.Parse(item.Text("url"));
        if (address is null)
        {
            return null;
        }

        return new Attachment(
            address,
            item.Text("type") ?? "",
            item.Text("title"),
            item.Field("duration").WholeNumber(),
            WebAddress.Parse(item.Text("poster"))
        );
    }

    private static void AddGallery(HtmlBuilder html, List<MediaEntity> pictures, int height, bool folded)
    {
        if (folded)
        {
            var summary = pictures.Count == 1 ? "1 picture" : $"{pictures.Count} pictures";
            html.Add($"<details class=\"bb-fold\"><summary>{summary}</summary>");
        }

        html.Add($"<div class=\"bb-gallery\" data-count=\"{pictures.Count}\" style=\"--picture-height:{height}px\">");
        foreach (var picture in pictures)
        {
            AddPicture(html, picture);
        }

        html.AddTrusted(folded ? "</div></details>" : "</div>");
    }

    private static void AddPicture(HtmlBuilder html, MediaEntity picture)
    {
        var preview = WebAddress.Parse(picture.Json.Text("preview_url")) ?? picture.Address;
        var description = picture.Description;
        html.OpenLink(picture.Address)
            .Add($"<img src=\"{preview.OriginalString}\" alt=\"{description ?? "Picture without a description"}\"");
        if (description is not null)
        {
            html.Add($" title=\"{description}\"");
        }

        html.CloseImage().AddTrusted("</a>");
    }

    private static void AddAttachment(HtmlBuilder html, Attachment attachment, bool withPoster)
    {
        var name = Excerpt.Line(attachment.Title ?? FileNameOrHost(attachment.Address), MaxNameLength);
        var source = attachment.Address.OriginalString;
        html.AddTrusted("<div class=\"bb-attachment\">");
        if (attachment.IsVideo)
        {
            html.Add($"<video controls preload=\"none\" src=\"{source}\" aria-label=\"{name}\"");
            if (withPoster && attachment.Poster is not null)
            {
                html.Add($" poster=\"{attachment.Poster.OriginalString}\"");
            }

            html.AddTrusted("></video>");
        }
        else if (attachment.IsAudio)
        {
            html.Add($"<audio controls preload=\"none\" src=\"{source}\" aria-label=\"{name}\"></audio>");
        }

        html.AddTrusted("<p>").AddLink(attachment.Address, name);
        if (attachment.Seconds > 0)
        {
            var (minutes, seconds) = Math.DivRem(attachment.Seconds.Value, 60);
            html.Add($" · {minutes}:{seconds.ToString("00", CultureInfo.InvariantCulture)}");
        }

        html.AddTrusted("</p></div>");
    }

    private static string FileNameOrHost(Uri address)
    {
        var fileName = Path.GetFileName(Uri.UnescapeDataString(address.AbsolutePath));
        return fileName.Length > 0 ? fileName : address.Host;
    }

    /// <summary>A picture, or a video with its poster, as Twitter's <c>media</c> lists it.</summary>
    private readonly record struct MediaEntity(JsonElement Json, Uri Address)
    {
        public string? Description => Json.Text("ext_alt_text");
    }

    private sealed record Attachment(Uri Address, string Type, string? Title, int? Seconds, Uri? Poster)
    {
        public bool IsVideo => Type.StartsWith("video", StringComparison.OrdinalIgnoreCase);

        public bool IsAudio => Type.StartsWith("audio", StringComparison.OrdinalIgnoreCase);
    }
}
