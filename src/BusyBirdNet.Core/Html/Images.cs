using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Tells whether an <c>img</c> is a picture, an emoji or a tracker, and finds its real address.</summary>
internal static partial class Images
{
    private const int MaxIconPixels = 48;
    private const string HiddenStyle = @"display\s*:\s*none";
    private const string TinySizeStyle = @"(?<![\w-])(width|height)\s*:\s*[01]px";

    // Where one of these is set, src holds a placeholder for a script to replace.
    private static readonly string[] LazyAttributes = ["data-src", "data-lazy-src", "data-original", "data-lazy"];
    private static readonly string[] SrcsetAttributes = ["srcset", "data-srcset", "data-lazy-srcset"];

    public static string? FindAddress(Tag image, Uri? baseAddress)
    {
        var singleLinks = LazyAttributes.Append("src").Select(name => image[name]);
        var srcsetLinks = SrcsetAttributes.SelectMany(name => LargestFirst(image[name] ?? ""));
        return singleLinks
            .Concat(srcsetLinks)
            .Select(link => Links.Resolve(link, baseAddress)?.AbsoluteUri)
            .FirstOrDefault(address => address is not null);
    }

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

    /// <summary>The images under a tag that are larger than an icon.</summary>
    public static List<Picture> FindPictures(Tag root)
    {
        var pictures = new List<Picture>();
        CollectPictures(root, pictures);
        return pictures;
    }

    private static void CollectPictures(Tag parent, List<Picture> pictures)
    {
        foreach (var child in parent.Children)
        {
            if (child is not Tag tag)
            {
                continue;
            }

            if (tag.Name == "img" && tag["src"] is { } address && !IsIcon(tag))
            {
                pictures.Add(new Picture(address, NullIfEmpty(tag["alt"]?.Trim())));
            }
            else
            {
                CollectPictures(tag, pictures);
            }
        }
    }

    private static bool IsLazy(Tag element) => LazyAttributes.Any(name => element[name] is not null);

    private static bool IsIcon(Tag image) =>
        ReadPixels(image, "width") <= MaxIconPixels || ReadPixels(image, "height") <= MaxIconPixels;

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private static int? ReadPixels(Tag element, string attribute)
    {
        var digits = element[attribute].AsSpan().Trim().TrimEnd("px");
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var pixels) ? pixels : null;
    }

    private static IEnumerable<string> LargestFirst(string srcset)
    {
        var candidates = SrcsetCandidate().Matches(srcset).OrderByDescending(SizeOf);
        return candidates.Select(candidate => candidate.Groups["address"].Value.TrimEnd(','));
    }

    // A candidate without a size counts as 1x.
    private static double SizeOf(Match candidate) =>
        double.TryParse(candidate.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out var size) ? size : 1;

    // An address may hold commas, so only white space ends it.
    [GeneratedRegex(@"(?<address>[^\s,]\S*)(\s+(?<size>[0-9.]+)[wx])?", RegexOptions.ExplicitCapture)]
    private static partial Regex SrcsetCandidate();

    [GeneratedRegex($"{HiddenStyle}|{TinySizeStyle}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex InvisibleStyle();
}
