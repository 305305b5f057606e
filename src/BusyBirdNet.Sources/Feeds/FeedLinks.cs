using System.Text.RegularExpressions;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Finds the feeds that a web page names.</summary>
internal static partial class FeedLinks
{
    private const int MaxPageLength = 2_000_000;
    private const int PageStartLength = 4096;

    /// <summary>Whether the text starts like a web page.</summary>
    public static bool IsPage(string text) => PageTag().IsMatch(text.AsSpan(0, Math.Min(text.Length, PageStartLength)));

    /// <summary>In the page's order, with comment feeds last.</summary>
    public static IReadOnlyList<Uri> Find(string page, Uri address)
    {
        using var source = new TextSource(page[..Math.Min(page.Length, MaxPageLength)]);
        var tags = source
            .Tokenize(options: null)
            .OfType<HtmlTagToken>()
            .Where(tag => tag is { Type: HtmlTokenType.StartTag, Name: "link" or "base" })
            .ToList();
        var baseTag = tags.Find(tag => tag.Name == "base");
        var baseAddress = Links.Resolve(baseTag?.GetAttribute("href"), address) ?? address;
        var hrefs = tags.Where(IsFeedLink).Select(tag => tag.GetAttribute("href"));
        var commentsLast = hrefs.OrderBy(href => href.Contains("comments", StringComparison.OrdinalIgnoreCase));
        return [.. commentsLast.Select(href => Links.Resolve(href, baseAddress)).OfType<Uri>().Distinct()];
    }

    private static bool IsFeedLink(HtmlTagToken tag)
    {
        var relations = tag.GetAttribute("rel").ToLowerInvariant().Split(' ');
        if (!relations.Any(relation => relation is "alternate" or "feed"))
        {
            return false;
        }

        var type = tag.GetAttribute("type").Split(';')[0].Trim().ToLowerInvariant();
        if (type is "application/json" or "application/xml" or "text/xml")
        {
            // Plain JSON and XML are usually a site's API, so they count only if they call themselves a feed.
            return FeedWord().IsMatch($"{tag.GetAttribute("title")} {tag.GetAttribute("href")}");
        }

        return type
            is "application/rss+xml"
                or "application/atom+xml"
                or "application/rdf+xml"
                or "application/feed+json";
    }

    [GeneratedRegex(@"<(!doctype\s+html|html|head|body)\b", RegexOptions.IgnoreCase)]
    private static partial Regex PageTag();

    [GeneratedRegex("feed|rss|atom", RegexOptions.IgnoreCase)]
    private static partial Regex FeedWord();
}
