using System.Globalization;
using System.Text.RegularExpressions;
using AngleSharp.Dom;

namespace BusyBirdNet.Core.Html;

/// <summary>Tells what an <c>img</c> really is, and where it really is.</summary>
internal static partial class Images
{
    private const int IconSize = 48;

    // Where one of these is set, src holds a placeholder for a script to replace.
    private static readonly string[] LazyAddresses = ["data-src", "data-lazy-src", "data-original", "data-lazy"];
    private static readonly string[] AddressSets = ["srcset", "data-srcset", "data-lazy-srcset"];

    public static string? Address(IElement image, Uri? baseAddress) => LazyAddresses.Append("src").Select(image.GetAttribute)
        .Concat(AddressSets.SelectMany(name => LargestFirst(image.GetAttribute(name) ?? "")))
        .Select(link => Links.Resolve(link, baseAddress)?.AbsoluteUri)
        .FirstOrDefault(address => address is not null);

    public static bool IsTracker(IElement element) =>
        (Pixels(element, "width") <= 1 && Pixels(element, "height") <= 1 && !LazyAddresses.Any(element.HasAttribute))
        || Invisible().IsMatch(element.GetAttribute("style") ?? "");

    /// <summary>The character that the image stands for. Without its style sheet it would fill the column.</summary>
    public static string? Emoji(IElement image) =>
        (image.ClassList.Contains("wp-smiley") || image.ClassList.Contains("emoji")) && image.GetAttribute("alt") is { Length: > 0 } alt ? alt : null;

    public static string? Length(IElement image, string side) =>
        Pixels(image, side) is > 1 and var pixels ? pixels.ToString(CultureInfo.InvariantCulture) : null;

    /// <summary>Null for anything but an image larger than an icon.</summary>
    public static Picture? AsPicture(IElement element) =>
        element.LocalName == "img" && element.GetAttribute("src") is { } address && !(Pixels(element, "width") <= IconSize || Pixels(element, "height") <= IconSize)
            ? new Picture(address, element.GetAttribute("alt")?.Trim() is { Length: > 0 } alt ? alt : null)
            : null;

    private static int? Pixels(IElement element, string side) =>
        int.TryParse(element.GetAttribute(side).AsSpan().Trim().TrimEnd("px"), NumberStyles.None, CultureInfo.InvariantCulture, out var pixels) ? pixels : null;

    private static IEnumerable<string> LargestFirst(string set) => Candidate().Matches(set)
        .OrderByDescending(candidate => double.TryParse(candidate.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out var size) ? size : 1)
        .Select(candidate => candidate.Groups["address"].Value.TrimEnd(','));

    // An address may hold commas, so only white space ends it.
    [GeneratedRegex(@"(?<address>[^\s,]\S*)(\s+(?<size>[0-9.]+)[wx])?", RegexOptions.ExplicitCapture)]
    private static partial Regex Candidate();

    [GeneratedRegex(@"display\s*:\s*none|(?<![\w-])(width|height)\s*:\s*[01]px", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Invisible();
}
