using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>A link in a page that may lead to a feed.</summary>
/// <param name="IsDeclared">It is a <c>link</c> element, and not an anchor that merely looks the part.</param>
internal sealed record FeedLink(Uri Address, string Title, bool IsDeclared);

/// <summary>Finds the feeds that a web page names.</summary>
internal static partial class FeedLinks
{
    private const int MaxPageLength = 2_000_000;
    private const int PageStartLength = 4096;
    private const int MaxTitleLength = 100;
    private const int MaxLinks = 200;

    private const string FeedExtension = @"\.(rss|atom|rdf)$";
    private const string FeedFile = @"\b(feeds?|rss2?|atom)\b[^/]*\.(xml|json|php)$|/index\.xml$";
    private const string FeedFolder = @"/(feed|rss2?|atom)/?$|/feeds?/.*\.xml$";
    private const string FeedParameter = "[?&](feed|format|type|output)=(rss|atom|feed)";
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>Whether the text starts like a web page.</summary>
    public static bool IsPage(string text) => PageTag().IsMatch(text.AsSpan(0, Math.Min(text.Length, PageStartLength)));

    /// <summary>Whether the text of an anchor says no more than that it leads to a feed.</summary>
    public static bool IsFeedLabel(string text) => FeedLabel().IsMatch(text.Trim());

    /// <summary>The declared feeds and then the anchors, each in the page's order.</summary>
    public static IReadOnlyList<FeedLink> Find(string page, Uri address)
    {
        var elements = ReadElements(page);
        var baseTag = elements.Find(element => element.Tag.Name == "base").Tag;
        var baseAddress = Links.Resolve(baseTag?.GetAttribute("href"), address) ?? address;
        var links = elements.Select(element => ToFeedLink(element.Tag, element.Text, baseAddress)).OfType<FeedLink>();
        return [.. links.OrderBy(link => !link.IsDeclared).DistinctBy(link => link.Address).Take(MaxLinks)];
    }

    /// <summary>The <c>base</c>, <c>link</c> and <c>a</c> elements, the last with the text that they show.</summary>
    private static List<(HtmlTagToken Tag, StringBuilder Text)> ReadElements(string page)
    {
        using var source = new TextSource(page[..Math.Min(page.Length, MaxPageLength)]);
        var elements = new List<(HtmlTagToken, StringBuilder)>();
        StringBuilder? anchorText = null;
        foreach (var token in source.Tokenize(options: null))
        {
            switch (token)
            {
                case HtmlTagToken { Type: HtmlTokenType.StartTag, Name: "link" or "base" } tag:
                    elements.Add((tag, new StringBuilder()));
                    break;
                case HtmlTagToken { Type: HtmlTokenType.StartTag, Name: "a" } anchor:
                    anchorText = new StringBuilder();
                    elements.Add((anchor, anchorText));
                    break;
                case HtmlTagToken { Type: HtmlTokenType.StartTag, Name: "img" } image:
                    anchorText?.Append(image.GetAttribute("alt"));
                    break;
                case { Type: HtmlTokenType.EndTag, Name: "a" }:
                    anchorText = null;
                    break;
                case { Type: HtmlTokenType.Character }:
                    anchorText?.Append(token.Data);
                    break;
            }
        }

        return elements;
    }

    private static FeedLink? ToFeedLink(HtmlTagToken tag, StringBuilder text, Uri baseAddress)
    {
        var href = tag.GetAttribute("href").Trim();
        var hasFeedScheme = FeedScheme().IsMatch(href);
        var url = hasFeedScheme ? PastedAddress.Normalize(href) : HostNames.Unescape(href);
        if (href.StartsWith('#') || Links.Resolve(url, baseAddress) is not { } address)
        {
            return null;
        }

        string[] labels = [tag.GetAttribute("title"), tag.GetAttribute("aria-label"), text.ToString()];
        var title = Excerpt.Line(Array.Find(labels, label => !string.IsNullOrWhiteSpace(label)) ?? "", MaxTitleLength);
        if (tag.Name == "link")
        {
            return HasFeedRelation(tag) && HasFeedType(tag) ? new FeedLink(address, title, IsDeclared: true) : null;
        }

        var looksLikeFeed =
            hasFeedScheme
            || HasFeedType(tag)
            || FeedAddress().IsMatch(address.AbsolutePath)
            || FeedAddress().IsMatch(address.Query)
            || labels.Any(IsFeedLabel);
        return tag.Name == "a" && looksLikeFeed ? new FeedLink(address, title, IsDeclared: false) : null;
    }

    private static bool HasFeedRelation(HtmlTagToken tag) =>
        tag.GetAttribute("rel").ToLowerInvariant().Split(' ').Any(relation => relation is "alternate" or "feed");

    private static bool HasFeedType(HtmlTagToken tag)
    {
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

    [GeneratedRegex("^(feeds?|pcast|podcast|itpc):", AnyCase)]
    private static partial Regex FeedScheme();

    [GeneratedRegex($"{FeedExtension}|{FeedFile}|{FeedFolder}|{FeedParameter}", RegexOptions.NonBacktracking | AnyCase)]
    private static partial Regex FeedAddress();

    // The whole label, such as "Subscribe via RSS". A headline that mentions feeds leads to an article.
    [GeneratedRegex(@"^(\w+ ){0,3}?\(?(rss|atom|feed)\)?([ -]?(feed|2\.0))?$", AnyCase)]
    private static partial Regex FeedLabel();
}
