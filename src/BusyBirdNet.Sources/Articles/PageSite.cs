using AngleSharp.Html.Dom;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Tells a page's links to its own site from those to others.</summary>
internal sealed class PageSite
{
    // As the "co" of example.co.uk.
    private const int MaxLengthOfSuffix = 3;
    private const int LinksToSample = 300;

    private readonly Uri address;
    private readonly HashSet<string> ownDomains;

    /// <summary>A mirror of a page has another address, and still links to the site that it copies.</summary>
    public PageSite(IHtmlDocument page, Uri address)
    {
        this.address = address;
        var canonical = page.QuerySelector("link[rel=canonical]")?.GetAttribute("href");
        var shared = page.QuerySelector("meta[property='og:url']")?.GetAttribute("content");
        var links = page.QuerySelectorAll("a[href]").Take(LinksToSample).Select(link => link.GetAttribute("href"));
        var mostLinked = links.Select(DomainOf).CountBy(domain => domain).DefaultIfEmpty().MaxBy(pair => pair.Value);
        ownDomains = [DomainOf(address.AbsoluteUri), DomainOf(canonical ?? shared), mostLinked.Key];
    }

    public bool Owns(string? link) => ownDomains.Contains(DomainOf(link));

    private string DomainOf(string? link)
    {
        var labels = (Links.Resolve(link, address) ?? address).Host.Split('.');
        var hasTwoPartSuffix = labels is [.., _, { Length: <= MaxLengthOfSuffix }, { Length: 2 }];
        return string.Join('.', labels.TakeLast(hasTwoPartSuffix ? 3 : 2));
    }
}
