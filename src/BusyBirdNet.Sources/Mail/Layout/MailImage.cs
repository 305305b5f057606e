using System.Text.RegularExpressions;
using AngleSharp.Dom;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>An <c>img</c> of a message, with the size that its attributes or its style give it.</summary>
internal sealed partial record MailImage(string Address, string Description, double? Width, double? Height)
{
    private const int MaxPixelSize = 3;
    private const int MaxIconSize = 64;
    private const string TrackerWord = "opens?(ed)?|track(ing|er)?|trk|pixel|beacon|piwik|matomo|collect";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public bool IsIcon => Width <= MaxIconSize;

    /// <summary>Whether it is there to count readers or to take up space, and shows nothing.</summary>
    /// <param name="isAfterText">No text follows it and it is no link, as when a mailing service adds it.</param>
    public bool IsTracker(bool isAfterText)
    {
        if (Address.Length == 0 || Width <= MaxPixelSize || Height <= MaxPixelSize)
        {
            return true;
        }

        if (WebAddress.Parse(Address) is not { } address || Photo().IsMatch(address.AbsolutePath))
        {
            return false;
        }

        var isUndescribed = Width is null && Height is null && Description.Length == 0;
        var isNoFile = !Drawing().IsMatch(address.PathAndQuery);
        var looksLikeTracker = TrackerName().IsMatch(address.Host + address.AbsolutePath) || (isAfterText && isNoFile);
        return Spacer().IsMatch(address.AbsolutePath) || (isUndescribed && looksLikeTracker);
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

    // A picture may well be called open-sea.png, so it is a whole label, folder or name that counts.
    [GeneratedRegex($@"^({TrackerWord})\.|/({TrackerWord})(/|\.[a-z]+$|$)", Options)]
    private static partial Regex TrackerName();

    [GeneratedRegex(@"/(spacer|blank|transparent|clear|1x1)\.(gif|png)$", Options)]
    private static partial Regex Spacer();

    [GeneratedRegex(@"\.(jpe?g|webp|avif)$", Options)]
    private static partial Regex Photo();

    [GeneratedRegex(@"\.(png|gif|svg)$", Options)]
    private static partial Regex Drawing();
}
