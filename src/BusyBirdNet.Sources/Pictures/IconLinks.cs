using System.Globalization;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>Reads the icons that a page names.</summary>
internal static partial class IconLinks
{
    // An icon is shown at 36 pixels, on screens of up to twice the usual density.
    private const int WantedPixels = 72;
    private const int UsualIconPixels = 32;
    private const int UsualTouchIconPixels = 180;

    /// <summary>The smallest icon that is large enough comes first. Those that are too small come last.</summary>
    public static List<Uri> Read(string html, Uri address)
    {
        var headEnd = html.IndexOf("</head", StringComparison.OrdinalIgnoreCase);
        try
        {
            using var page = WebPage.Parse(headEnd < 0 ? html : html[..headEnd]);
            var baseAddress = WebPage.BaseAddress(page, address);
            var links = page.QuerySelectorAll("link[rel][href]").Where(IsIcon);
            var ranked = links
                .OrderBy(link => PixelsOf(link) < WantedPixels)
                .ThenBy(link => Math.Abs(PixelsOf(link) - WantedPixels));
            return [.. ranked.Select(link => Links.Resolve(link.GetAttribute("href"), baseAddress)).OfType<Uri>()];
        }
        catch (RefusedException)
        {
            return [];
        }
    }

    private static bool IsIcon(IElement link) => HasRelation(link, "icon") || IsTouchIcon(link);

    private static bool IsTouchIcon(IElement link) =>
        HasRelation(link, "apple-touch-icon") || HasRelation(link, "apple-touch-icon-precomposed");

    private static bool HasRelation(IElement link, string name) =>
        link.GetAttribute("rel")!.Split().Contains(name, StringComparer.OrdinalIgnoreCase);

    private static int PixelsOf(IElement link)
    {
        if (Width().Match(link.GetAttribute("sizes") ?? "") is { Success: true } width)
        {
            return int.Parse(width.ValueSpan, CultureInfo.InvariantCulture);
        }

        if (link.GetAttribute("type") == "image/svg+xml")
        {
            return WantedPixels;
        }

        return IsTouchIcon(link) ? UsualTouchIconPixels : UsualIconPixels;
    }

    [GeneratedRegex("[0-9]{1,4}(?=[xX])")]
    private static partial Regex Width();
}
