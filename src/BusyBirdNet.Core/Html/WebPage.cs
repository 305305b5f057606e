using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace BusyBirdNet.Core.Html;

/// <summary>Parses a whole page from outside, in bounded time and memory. Nothing in it is run or fetched.</summary>
public static class WebPage
{
    private const int MaxElements = 60_000;
    private const int MaxDepth = 300;

    /// <summary>The result is not sanitised.</summary>
    /// <exception cref="RefusedException">The page has too many elements, or they are nested too deeply.</exception>
    public static IHtmlDocument Parse(string html)
    {
        var guard = new ParserCostGuard(MaxElements, MaxDepth);
        try
        {
            // AngleSharp takes U+FFFF for the end of the text.
            var options = new HtmlParserOptions { OnCreated = guard.OnElementCreated };
            return new HtmlParser(options).ParseDocument(html.Replace('\uFFFF', '\uFFFD'));
        }
        catch (InsufficientExecutionStackException)
        {
            var problem = guard.HasTooManyElements ? "has more than 60,000 elements" : "is nested too deeply";
            throw new RefusedException($"The page {problem}.", Refusal.TooLarge);
        }
    }

    /// <summary>What the page's relative addresses are resolved against.</summary>
    public static Uri BaseAddress(IHtmlDocument page, Uri address) =>
        Links.Resolve(page.QuerySelector("base[href]")?.GetAttribute("href"), address) ?? address;
}
