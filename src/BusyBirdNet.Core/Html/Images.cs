using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Tells what an <c>img</c> really is, and where it really is.</summary>
internal static partial class Images
{
    private const int IconSize = 48;

    // Where one of these is set, src holds a placeholder for a script to replace.
    private static readonly string[] LazyAddresses = ["data-src", "data-lazy-src", "data-original", "data-lazy"];
    private static readonly string[] AddressSets = ["srcset", "data-srcset", "data-lazy-srcset"];

    public static string? Address(Tag image, Uri? baseAddress) =>
        LazyAddresses
            .Append("src")
            .Select(name => image[name])
            .Concat(AddressSets.SelectMany(name => LargestFirst(image[name] ?? "")))
            .Select(link => Links.Resolve(link, baseAddress)?.AbsoluteUri)
            .FirstOrDefault(address => address is not null);

    public static bool IsTracker(Tag element) =>
        (
            Pixels(element, "width") <= 1
            && Pixels(element, "height") <= 1
            && !LazyAddresses.Any(name => element[name] is not null)
        ) || Invisible().IsMatch(element["style"] ?? "");

    /// <summary>The character that the image stands for. Without its style sheet it would fill the column.</summary>
    public static string? Emoji(Tag image) =>
        (image.HasClass("wp-smiley") || image.HasClass("emoji")) && image["alt"] is { Length: > 0 } alt ? alt : null;

    public static string? Length(Tag image, string side) =>
        Pixels(image, side) is > 1 and var pixels ? pixels.ToString(CultureInfo.InvariantCulture) : null;

    /// <summary>The images under a tag that are larger than an icon.</summary>
    public static List<Picture> Pictures(Tag parent, List<Picture> found)
    {
        foreach (var child in parent.Children)
        {
            if (
                child is Tag { Name: "img" } image
                && image["src"] is { } address
                && !(Pixels(image, "width") <= IconSize || Pixels(image, "height") <= IconSize)
            )
            {
                found.Add(new Picture(address, image["alt"]?.Trim() is { Length: > 0 } alt ? alt : null));
            }
            else if (child is Tag tag)
            {
                Pictures(tag, found);
            }
        }

        return found;
    }

    private static int? Pixels(Tag element, string side) =>
        int.TryParse(
            element[side].AsSpan().Trim().TrimEnd("px"),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var pixels
        )
            ? pixels
            : null;

    private static IEnumerable<string> LargestFirst(string set) =>
        Candidate()
            .Matches(set)
            .OrderByDescending(candidate =>
                double.TryParse(candidate.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out var size)
                    ? size
                    : 1
            )
            .Select(candidate => candidate.Groups["address"].Value.TrimEnd(','));

    // An address may hold commas, so only white space ends it.
    [GeneratedRegex(@"(?<address>[^\s,]\S*)(\s+(?<size>[0-9.]+)[wx])?", RegexOptions.ExplicitCapture)]
    private static partial Regex Candidate();

    [GeneratedRegex(
        @"display\s*:\s*none|(?<![\w-])(width|height)\s*:\s*[01]px",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Invisible();
}
