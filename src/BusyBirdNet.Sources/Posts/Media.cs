using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Posts;

/// <summary>A picture, video or other file that comes with a post.</summary>
/// <param name="Type">A MIME type, or only its first half.</param>
/// <param name="Preview">A still, or a smaller picture.</param>
internal sealed record Media(Uri Url, string Type, string? Description, Uri? Preview)
{
    public bool IsPicture => Type.StartsWith("image", StringComparison.Ordinal);

    public bool IsVideo => Type.StartsWith("video", StringComparison.Ordinal);

    /// <summary>Returns null unless the URL is a web address.</summary>
    /// <param name="type">A MIME type, or a word such as <c>image</c>.</param>
    public static Media? Of(string? url, string? type, string? description = null, string? preview = null)
    {
        if (WebAddress.Parse(url) is not { } address)
        {
            return null;
        }

        var givenMimeType = type?.Contains('/') == true ? type : null;
        var mimeType = MediaAttributes.FindType(address, givenMimeType, medium: type) ?? "application/octet-stream";
        return new Media(address, mimeType, description, WebAddress.Parse(preview));
    }
}
