using System.Text.RegularExpressions;
using AngleSharp.Dom;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>An <c>img</c> of a message, with the size that its attributes or its style give it.</summary>
internal sealed partial record MailImage(string Address, string Description, double? Width, double? Height)
{
    private const int MaxPixelSize = 3;
    private const int MaxIconSize = 64;
    private const string TrackerWord = "opens?(ed)?|track(ing|er)?|trk|pixel|beacon|spacer|blank|transparent|1x1|o|e2t/to";

    public bool IsIcon => Width <= MaxIconSize;

    /// <summary>It is there to count readers or to take up space, and shows nothing.</summary>
    public bool IsTracker
    {
        get
        {
            if (Address.Length == 0 || Width <= MaxPixelSize || Height <= MaxPixelSize)
            {
                return true;
            }

            var isUndescribed = Width is null && Height is null && Description.Length == 0;
            return isUndescribed && WebAddress.Parse(Address) is { } address && LooksLikeTracker(address);
        }
    }

    public static MailImage Of(IElement image)
    {
        var style = InlineStyle.Of(image);
        double? Size(string name) => style.Number(name) ?? InlineStyle.ParseNumber(image.GetAttribute(name));
        double? Limited(string name) => new[] { Size(name), style.Number($"max-{name}") }.Min();

        var address = image.GetAttribute("src")?.Trim() ?? "";
        return new MailImage(
            address.StartsWith("//", StringComparison.Ordinal) ? $"https:{address}" : address,
            image.GetAttribute("alt")?.Trim() ?? "",
            Limited("width"),
            Limited("height")
        );
    }

    // A picture may well be called open-sea.jpg, so it is a whole folder or name that counts.
    private static bool LooksLikeTracker(Uri address) =>
        TrackerPath().IsMatch(address.AbsolutePath) && !Photo().IsMatch(address.AbsolutePath);

    [GeneratedRegex($@"/({TrackerWord})(/|\.[a-z]+$|$)", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex TrackerPath();

    [GeneratedRegex(@"\.(jpe?g|webp|avif)$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Photo();
}
