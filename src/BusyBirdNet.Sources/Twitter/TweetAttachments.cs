using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Reads what a tweet carries besides its text: media, a link card and a place.</summary>
internal static class TweetAttachments
{
    /// <summary>Twitter's media entities, then the files that a compatible server lists as attachments.</summary>
    /// <param name="fullTweet">The tweet's extended form if it has one, and otherwise the tweet again.</param>
    public static IEnumerable<Media?> ReadMedia(JsonElement tweet, JsonElement fullTweet)
    {
        var entities = fullTweet.Object("extended_entities") ?? fullTweet.Field("entities");
        var files = tweet.Items("attachments").Where(attachment => !IsPage(attachment));
        return entities.Items("media").Select(ReadMediaEntity).Concat(files.Select(ReadFile));
    }

    /// <summary>The card of the first attached page that has a title.</summary>
    public static LinkCard? ReadCard(JsonElement tweet)
    {
        foreach (var attachment in tweet.Items("attachments"))
        {
            var title = attachment.Field("oembed").Text("title");
            if (title is not null && IsPage(attachment))
            {
                return LinkCard.Of(attachment.Text("url"), title, null, attachment.Text("thumb_url"));
            }
        }

        return null;
    }

    public static Place? ReadPlace(JsonElement tweet)
    {
        // The two fields hold the same point: "coordinates" has the longitude first, and "geo" the latitude.
        var fromCoordinates = tweet.Field("coordinates").Items("coordinates").Reverse();
        var fromGeo = tweet.Field("geo").Items("coordinates");
        var point = fromCoordinates.Concat(fromGeo).ToList();
        var latitude = point.ElementAtOrDefault(0).Text();
        var longitude = point.ElementAtOrDefault(1).Text();
        return Place.Of(tweet.Field("place").Text("full_name"), latitude, longitude);
    }

    private static bool IsPage(JsonElement attachment) =>
        attachment.Text("mimetype")?.Contains("html", StringComparison.Ordinal) == true;

    private static Media? ReadFile(JsonElement file) =>
        Media.Of(file.Text("url"), file.Text("mimetype"), null, file.Text("large_thumb_url"));

    private static Media? ReadMediaEntity(JsonElement entity)
    {
        var imageUrl = entity.Text("media_url_https") ?? entity.Text("media_url");
        var description = entity.Text("ext_alt_text");
        if (entity.Text("type") == "video" && entity.Object("video_info") is null)
        {
            return ReadFriendicaVideo(entity, imageUrl, description);
        }

        var variants = entity.Field("video_info").Items("variants");
        var bestVideo = variants
            .Where(variant => variant.Text("content_type") == "video/mp4")
            .OrderBy(variant => variant.Number("bitrate"))
            .LastOrDefault();
        return Media.Of(bestVideo.Text("url"), "video/mp4", description, imageUrl)
            ?? Media.Of(imageUrl, "image", description);
    }

    // Friendica gives the file where Twitter has the still, and calls audio a video. Its "url" is a still or the file.
    private static Media? ReadFriendicaVideo(JsonElement entity, string? fileUrl, string? description)
    {
        var file = Media.Of(fileUrl, type: null);
        var type = file is not null && file.Type.StartsWith("audio/", StringComparison.Ordinal) ? file.Type : "video";
        var stillUrl = entity.Text("url") == fileUrl ? null : entity.Text("url");
        return Media.Of(fileUrl, type, description, stillUrl);
    }
}
