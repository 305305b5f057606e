using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.AppNet;

/// <summary>Uploads a post's pictures as files, and attaches each by an oEmbed annotation.</summary>
internal static class AppNetPictures
{
    public const int MaxCount = 4;

    // Each file needs a type, in the style of a reversed domain name.
    private const string FileType = "busybirdnet.picture";

    /// <summary>Returns a post's <c>annotations</c>, or on pnut its <c>raw</c>; null without pictures.</summary>
    public static async Task<object?> UploadAllAsync(
        SendContext context,
        IReadOnlyList<DraftPicture> pictures,
        bool isPnut
    )
    {
        if (pictures.Count == 0)
        {
            return null;
        }

        var core = isPnut ? "io.pnut.core" : "net.app.core";
        var embeds = new List<Dictionary<string, object>>();
        foreach (var picture in pictures)
        {
            var embed = new Dictionary<string, object>
            {
                [$"+{core}.file"] = await UploadAsync(context, picture, isPnut),
            };
            if (picture.Alt.Length > 0)
            {
                embed["description"] = picture.Alt;
            }

            embeds.Add(embed);
        }

        // Since version 1, pnut has a list for each type.
        var type = $"{core}.oembed";
        if (isPnut && context.Settings.PathSegments() is not [.., "v0"])
        {
            return new Dictionary<string, object> { [type] = embeds };
        }

        return embeds.ConvertAll(value => new { type, value });
    }

    /// <summary>Returns the value that the server replaces with the file's oEmbed.</summary>
    private static async Task<object> UploadAsync(SendContext context, DraftPicture picture, bool isPnut)
    {
        // The address of a file that is not public expires.
        var isPublic = (isPnut ? "is_public" : "public", "true");
        var body = Payload.Multipart("content", picture, ("type", FileType), ("kind", "image"), isPublic);
        var response = await context.UploadAsync(context.CreateRequest("files"), body);
        var file = response.Json().Field("data");
        if (file.Text("id") is not { } id || file.Text("file_token") is not { } token)
        {
            throw new SourceException($"{context.Account.Host} did not take the picture.");
        }

        return new
        {
            file_id = id,
            file_token = token,
            format = "oembed",
        };
    }
}
