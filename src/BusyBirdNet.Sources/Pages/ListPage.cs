using System.Diagnostics;
using AngleSharp.Css.Dom;
using AngleSharp.Css.Parser;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Pages;

/// <summary>A parsed page that lists are read from. The time that may be spent on searching it is limited.</summary>
internal sealed class ListPage
{
    private const int MaxTitleLength = 100;
    private const int SniffedLength = 1024;
    private const double MaxWaysToMatch = 2e7;

    private static readonly TimeSpan MaxSearchTime = TimeSpan.FromSeconds(10);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Dictionary<string, ISelector> parsedSelectors = [];
    private readonly IHtmlDocument document;

    public ListPage(string html, Uri address)
    {
        document = WebPage.Parse(html);
        Address = address;
        BaseAddress = WebPage.BaseAddress(document, address);
        Depth = MeasureDepth();
    }

    public Uri Address { get; }

    public Uri BaseAddress { get; }

    public string? Title => FeedText.Line(Excerpt.Line(document.Title ?? "", MaxTitleLength));

    public string? Language => FeedText.Language(document.DocumentElement.GetAttribute("lang"));

    /// <summary>Every element, in the page's order.</summary>
    public IReadOnlyList<IElement> Elements => field ??= [.. document.All];

    private int Depth { get; }

    /// <exception cref="SourceException">The answer is no web page, or is past a limit.</exception>
    public static ListPage Read(FetchResponse response, SourceSettings settings)
    {
        var text = Charsets.Decode(response.Body, response.Charset);
        var claimsHtml = response.Header("Content-Type")?.Contains("html", StringComparison.OrdinalIgnoreCase) == true;
        var mayBeFragment = claimsHtml && text.Contains('<') && !response.Body.Take(SniffedLength).Contains((byte)0);
        if (!mayBeFragment && !FeedLinks.IsPage(text))
        {
            throw new SourceException("This is not a web page.");
        }

        // The query may hold a secret, and a link such as "#top" would inherit it.
        var address = response.Address;
        try
        {
            return new ListPage(
                text,
                settings.IsConfidential ? new Uri(address.GetLeftPart(UriPartial.Path)) : address
            );
        }
        catch (RefusedException refusal)
        {
            throw new SourceException(refusal.Message);
        }
    }

    /// <summary>Where an element's <c>href</c> leads, if that is a web address.</summary>
    public Uri? TargetOf(IElement? link)
    {
        var href = link?.GetAttribute("href")?.Trim();
        return href is "#" or "#!" ? null : Links.Resolve(href, BaseAddress);
    }

    /// <summary>The elements that match, without those that lie inside another match.</summary>
    /// <param name="scope">What <c>:scope</c> stands for.</param>
    public IEnumerable<IElement> Select(IEnumerable<IElement> elements, string selector, IElement? scope = null)
    {
        var parsed = Parse(selector);
        IElement? last = null;
        foreach (var element in elements)
        {
            CheckTime();
            if (parsed.Match(element, scope) && (last is null || !element.IsDescendantOf(last)))
            {
                last = element;
                yield return element;
            }
        }
    }

    /// <summary>Some selectors are very slow, so every long loop calls this.</summary>
    public void CheckTime()
    {
        if (Stopwatch.GetElapsedTime(started) > MaxSearchTime)
        {
            throw new SourceException("The page takes more than 10 seconds to search for its list.");
        }
    }

    /// <summary>
    /// Matching one element cannot be interrupted, and for a selector such as <c>div div div a</c> it may try every
    /// choice of that many ancestors.
    /// </summary>
    private double CountWaysToMatch(string selector)
    {
        var steps = selector.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var ancestors = steps.Length - 1 - (2 * steps.Count(step => step is ">" or "+"));
        var ways = 1.0;
        for (var chosen = 0; chosen < Math.Min(ancestors, Depth / 2); chosen++)
        {
            ways *= (Depth - chosen) / (chosen + 1.0);
        }

        return ways;
    }

    private int MeasureDepth()
    {
        var depths = new Dictionary<IElement, int>();
        foreach (var element in Elements)
        {
            depths[element] = element.ParentElement is { } parent ? depths[parent] + 1 : 0;
        }

        return depths.Values.Max();
    }

    private ISelector Parse(string selector)
    {
        if (!parsedSelectors.TryGetValue(selector, out var parsed))
        {
            if (selector.Split(',').Any(part => CountWaysToMatch(part) > MaxWaysToMatch))
            {
                throw new SourceException($"The page is nested too deeply to search for {Excerpt.Quote(selector)}.");
            }

            parsed = new CssSelectorParser().ParseSelector(selector)
                ?? throw new SourceException($"{Excerpt.Quote(selector)} is not a CSS selector.");
            parsedSelectors[selector] = parsed;
        }

        return parsed;
    }
}
