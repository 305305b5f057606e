using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>A picture, a video or a recording, as Twitter's <c>media</c> lists it.</summary>
/// <param name="Address">The file itself or, for a video with variants, its poster.</param>
internal readonly record struct MediaEntity(JsonElement Json, Uri Address)
{
    private const int MaxItems = 24;

    private static readonly string[] StillExtensions = [".jpg", ".jpeg", ".png", ".gif", ".webp", ".avif"];

    public string? Description => Json.Text("ext_alt_text");

    /// <summary>As in BusyBird, an entity of any type but "photo" is not a picture.</summary>
    public bool IsPicture =>
        Json.Text("type")?.ToLowerInvariant() is null or "photo" or "image" && !IsVideoFile && BestVariant is null;

    /// <summary>The video at its highest bit rate, or null if the entity names none that a browser plays.</summary>
    public Uri? Video => BestVariant ?? (IsVideoFile || (IsVideoType && !IsStill) ? Address : null);

    public string VideoType => BestVariantJson.Text("content_type") ?? "video/mp4";

    public Uri? Poster => BestVariant is not null && !IsVideoFile ? Address : null;

    private bool IsVideoType => Json.Text("type")?.ToLowerInvariant() is "video" or "animated_gif" or "gifv";

    private bool IsVideoFile => PictureAddress.IsVideo(Address.AbsolutePath);

    private bool IsStill =>
        StillExtensions.Contains(Path.GetExtension(Address.AbsolutePath), StringComparer.OrdinalIgnoreCase);

    private Uri? BestVariant => WebAddress.Parse(BestVariantJson.Text("url"));

    private JsonElement BestVariantJson =>
        Json.Field("video_info")
            .Items("variants")
            .Where(variant => variant.Text("content_type")?.StartsWith("video/", StringComparison.Ordinal) == true)
            .OrderByDescending(variant => variant.Field("bitrate").WholeNumber())
            .FirstOrDefault();

    public static List<MediaEntity> AllOf(JsonElement status)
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
}
