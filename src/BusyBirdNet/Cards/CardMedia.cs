using System.Globalization;
using System.Text.Json;
using System.Web;
using BusyBirdNet.Core.Html;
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

        var media = MediaEntity.AllOf(status);
        var bodyMedia = new BodyMedia(body);
        var attachments = ReadAttachments(status, media, bodyMedia);
        bool IsShownElsewhere(MediaEntity picture) =>
            attachments.Exists(attachment => attachment.IsVideo && attachment.Poster == picture.Address)
            || (!bodyFolded && bodyMedia.Shows(picture.Address));

        var pictures = media.FindAll(picture => picture.IsPicture && !IsShownElsewhere(picture));
        if (pictures.Count > 0)
        {
            var standsInForBody = pictures.TrueForAll(picture => bodyMedia.Shows(picture.Address));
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

        AddMagnets(html, status);
    }

    public static bool FoldsPictures(this JsonElement status, TimelineSettings settings) =>
        settings.Pictures == PictureMode.Folded || IsSensitive(status);

    private static bool IsSensitive(JsonElement status) =>
        status.Field("possibly_sensitive").ValueKind == JsonValueKind.True;

    private static bool MayHaveMedia(JsonElement status) =>
        !status.Field("extended_entities").IsAbsent()
        || !status.Field("entities").Field("media").IsAbsent()
        || !status.Field("busybird").Field("attachments").IsAbsent();

    /// <summary>The media that are not pictures, then the attached files, without those that the body shows.</summary>
    private static List<Attachment> ReadAttachments(JsonElement status, List<MediaEntity> media, BodyMedia body)
    {
        var videos = media.Where(entity => !entity.IsPicture).Select(ToAttachment);
        var files = status.Field("busybird").Items("attachments").Select(ReadAttachedFile);
        var attachments = videos.Concat(files).OfType<Attachment>();
        return attachments.Where(attachment => !body.Shows(attachment.Address)).Take(MaxItems).ToList();
    }

    private static Attachment ToAttachment(MediaEntity entity)
    {
        if (entity.Video is { } video)
        {
            return new Attachment(video, entity.VideoType, entity.Description, Seconds: null, entity.Poster);
        }

        // All that is known of a video may be a still and its page.
        var page = WebAddress.Parse(entity.Json.Text("expanded_url"));
        var type = entity.Json.Text("type") == "audio" && page is null ? "audio" : "";
        return new Attachment(page ?? entity.Address, type, entity.Description, Seconds: null, Poster: null);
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

    private static void AddMagnets(HtmlBuilder html, JsonElement status)
    {
        var files = status.Field("busybird").Items("attachments");
        var magnets = files.Select(file => Links.AsMagnet(file.Text("url"))).OfType<string>().Take(MaxItems);
        foreach (var magnet in magnets)
        {
            var name = HttpUtility.ParseQueryString(magnet[magnet.IndexOf('?')..])["dn"];
            var label = name is null ? "Magnet link" : $"Magnet link: {Excerpt.Line(name, MaxNameLength)}";
            html.AddTrusted("<div class=\"bb-attachment\"><p>").OpenLink(magnet).Add($"{label}</a></p></div>");
        }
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

    private sealed record Attachment(Uri Address, string Type, string? Title, int? Seconds, Uri? Poster)
    {
        public bool IsVideo => Type.StartsWith("video", StringComparison.OrdinalIgnoreCase);

        public bool IsAudio => Type.StartsWith("audio", StringComparison.OrdinalIgnoreCase);
    }
}
