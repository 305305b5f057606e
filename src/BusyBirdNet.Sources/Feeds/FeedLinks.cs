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

    public static bool IsPage(string text) => PageTag().IsMatch(text.AsSpan(0, Math.Min(text.Length, 4096)));

    /// <summary>In the page's order, with comment feeds last.</summary>
    public static IReadOnlyList<Uri> Find(string page, Uri address)
    {
        using var source = new TextSource(page[..Math.Min(page.Length, MaxPageLength)]);
        var tags = source
            .Tokenize(options: null)
            .OfType<HtmlTagToken>()
            .Where(tag => tag is { Type: HtmlTokenType.StartTag, Name: "link" or "base" })
            .ToList();
        var baseAddress = Links.Resolve(tags.Find(tag => tag.Name == "base")?.GetAttribute("href"), address) ?? address;
        return
        [
            .. tags.Where(IsFeedLink)
                .OrderBy(tag => tag.GetAttribute("href").Contains("comments", StringComparison.OrdinalIgnoreCase))
                .Select(tag => Links.Resolve(tag.GetAttribute("href"), baseAddress))
                .OfType<Uri>()
                .Distinct(),
        ];
    }

    // Plain JSON and XML alternates are usually a site's API, so they count only if they call themselves a feed.
    private static bool IsFeedLink(HtmlTagToken tag) =>
        tag.GetAttribute("rel").ToLowerInvariant().Split(' ').Any(rel => rel is "alternate" or "feed")
        && tag.GetAttribute("type").Split(';')[0].Trim().ToLowerInvariant() switch
        {
            "application/rss+xml" or "application/atom+xml" or "application/rdf+xml" or "application/feed+json" => true,
            "application/json" or "application/xml" or "text/xml" => FeedWord()
                .IsMatch($"{tag.GetAttribute("title")} {tag.GetAttribute("href")}"),
            _ => false,
        };

    [GeneratedRegex(@"<(!doctype\s+html|html|head|body)\b", RegexOptions.IgnoreCase)]
    private static partial Regex PageTag();

    [GeneratedRegex("feed|rss|atom", RegexOptions.IgnoreCase)]
    private static partial Regex FeedWord();
}
