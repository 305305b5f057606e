using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Tells whether an <c>img</c> is a picture, an emoji or a tracker.</summary>
internal static partial class Images
{
    private const string HiddenStyle = @"display\s*:\s*none";
    private const string TinySizeStyle = @"(?<![\w-])(width|height)\s*:\s*[01]px";

    // Where one of these is set, src holds a placeholder for a script to replace.
    private static readonly string[] LazyAttributes = ["data-src", "data-lazy-src", "data-original", "data-lazy"];

    /// <summary>The addresses that the image gives, as they are written, the likeliest first.</summary>
    public static IEnumerable<string> WrittenAddresses(Tag image) =>
        LazyAttributes.Append("src").Select(name => image[name]).OfType<string>();

    /// <summary>Whether the element is not meant to be seen, and so can only be there to count readers.</summary>
    public static bool IsTracker(Tag element)
    {
        var isOnePixel = ReadPixels(element, "width") <= 1 && ReadPixels(element, "height") <= 1;
        if (isOnePixel && !IsLazy(element))
        {
            return true;
        }

        return InvisibleStyle().IsMatch(element["style"] ?? "");
    }

    /// <summary>
    /// The emoji that the image stands for, or null. Without its page's style sheet the image would fill the column.
    /// </summary>
    public static string? FindEmoji(Tag image)
    {
        var isEmoji = image.HasClass("wp-smiley") || image.HasClass("emoji");
        return isEmoji ? NullIfEmpty(image["alt"]) : null;
    }

    /// <summary>The width or height to keep, or null if the image gives none above one pixel.</summary>
    public static string? ReadDimension(Tag image, string attribute)
    {
        var pixels = ReadPixels(image, attribute);
        return pixels > 1 ? pixels.Value.ToString(CultureInfo.InvariantCulture) : null;
    }

    /// <summary>The images under a sanitised tag that are more than decoration.</summary>
    public static IEnumerable<Tag> FindPictures(Tag root) =>
        root.Descendants().Where(tag => tag.Name == "img" && !IsDecoration(tag));

    public static Picture Describe(Tag image) => new(image["src"]!, NullIfEmpty(image["alt"]?.Trim()));

    private static bool IsLazy(Tag element) => LazyAttributes.Any(name => element[name] is not null);

    private static bool IsDecoration(Tag image)
    {
        var isShareButton = image.Parent?["href"] is { } link && PictureAddress.IsShareLink(link);
        var address = EmbeddedImages.IsEmbedded(image["src"]) ? "" : image["src"]!;
        return isShareButton
            || PictureAddress.IsDecoration(address, ReadPixels(image, "width"), ReadPixels(image, "height"));
    }

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private static int? ReadPixels(Tag element, string attribute)
    {
        var digits = element[attribute].AsSpan().Trim().TrimEnd("px");
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var pixels) ? pixels : null;
    }

    [GeneratedRegex($"{HiddenStyle}|{TinySizeStyle}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex InvisibleStyle();
}
