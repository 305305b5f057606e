using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Removes what a site has put into an article's body, and is not the article.</summary>
internal static partial class BodyCleaner
{
    private const int MaxStockLength = 250;
    private const int MinRepeatedLength = 40;
    private const int MinSlides = 4;
    private const int ProseOfWholeArticle = 2_000;

    public static void Clean(PageNode body, PageNode? headline, PageNode? standfirst, PageSite site)
    {
        Action[] steps =
        [
            () => EdgeTrimmer.RemoveHeadline(body, headline),
            () => FurnitureRemover.Remove(body, standfirst),
            () => RemoveStockLines(body),
            () => new LinkRemover(body, site).Remove(),
            () => RemoveGalleryText(body),
            () => RemoveRepeats(body),
            () => EdgeTrimmer.TrimStart(body),
            () => EdgeTrimmer.TrimEnd(body),
        ];
        foreach (var step in steps)
        {
            step();
            body.Measure();
        }
    }

    private static void RemoveStockLines(PageNode body)
    {
        foreach (var line in body.Paragraphs().Where(line => line.Length <= MaxStockLength))
        {
            if (IsStock(line) && !line.IsWithin(Roles.Quoted) && line.Name is not ("td" or "th"))
            {
                line.RemoveText();
            }
        }
    }

    private static bool IsStock(PageNode line)
    {
        var text = line.Text;
        return StockPhrases.IsLabel(text)
            || StockPhrases.AnnouncesOtherPages(text)
            || (line.LinkLength > 0 && StockPhrases.PointsElsewhere(text))
            || StockPhrases.IsNotice(text);
    }

    /// <summary>A gallery that is the article itself keeps its text.</summary>
    private static void RemoveGalleryText(PageNode body)
    {
        var galleries = body.Descendants().Where(node => node.Is(Roles.Gallery) || HasNumberedSlides(node)).ToHashSet();
        var lines = body.Paragraphs().Where(line => line.SelfAndAncestors().Any(galleries.Contains)).ToList();
        var proseBeside = body.Prose - lines.Sum(line => line.Prose);
        if (proseBeside > Math.Min(body.Prose * FurnitureRemover.MaxShareOfProse, ProseOfWholeArticle))
        {
            lines.FindAll(line => !line.IsWithin(Roles.Quoted)).ForEach(line => line.RemoveText());
        }
    }

    private static bool HasNumberedSlides(PageNode block) =>
        block.Name is "ul" or "ol" && block.Kept.Count(StartsWithSlideNumber) >= MinSlides;

    private static bool StartsWithSlideNumber(PageNode item) =>
        SlideNumber().IsMatch(item.Paragraphs().FirstOrDefault(line => line.IsHeading)?.Text ?? "");

    /// <summary>Pages hold a caption or a summary once for each size of screen. A refrain is in a paragraph.</summary>
    private static void RemoveRepeats(PageNode body)
    {
        var seen = new HashSet<string>();
        foreach (var line in body.Paragraphs().Where(line => line.Length >= MinRepeatedLength))
        {
            var isRepeat = !seen.Add(line.Text);
            var isWritten = line.Name is "pre" or "li" or "td" || line.Children.Any(child => child.Name == "br");
            if (isRepeat && !isWritten)
            {
                line.RemoveText();
            }
        }
    }

    [GeneratedRegex(@"^\d+ ?(/|of) ?\d{2}")]
    private static partial Regex SlideNumber();
}
