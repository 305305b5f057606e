using System.Text.RegularExpressions;
using AngleSharp.Dom;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Rates how much a list looks like a site's news.</summary>
internal sealed partial class ListScore(ListPage page, Placements placements)
{
    // More items than this do not make a list more likely.
    public const int MaxCounted = 25;

    private const int FullTitleLength = 30;
    private const int MaxTitleLength = 200;
    private const int MinSummaryLength = 60;

    private const string Taxonomy = "/(tags?|categor(y|ies)|kategorie|authors?|topics?|page|search|labels?)/[^/]*/?$";
    private const string MonthlyArchive = "/(19|20)[0-9]{2}(/[0-9]{1,2})?/?$";

    public double Of(IReadOnlyList<PageEntry> entries)
    {
        var distinctTitles = entries.DistinctBy(entry => entry.Title).Count();
        return distinctTitles < 2 ? 0 : Math.Sqrt(Math.Min(distinctTitles, MaxCounted)) * entries.Average(OfEntry);
    }

    /// <summary>A rough rating from the links alone, which picks the lists that are worth reading.</summary>
    public double Estimate(IReadOnlyList<IElement> anchors)
    {
        var sample = anchors.Take(MaxCounted).ToList();

        // A link without a title of its own may be the picture or the button of an item that has one.
        double OfAnchor(IElement anchor) => Math.Max(0.3, OfTitle(ShownText.Of(anchor) ?? "")) * OfPlace(anchor);
        return Math.Sqrt(sample.Count) * sample.Average(OfAnchor);
    }

    private static double OfTitle(string title)
    {
        // A Chinese, Japanese or Korean character says as much as a few letters.
        var length = title.Sum(character => character >= '\u2E80' ? 2.5 : 1);
        var isAddress = title.StartsWith("http", StringComparison.Ordinal) && !title.Contains(' ');
        return title.Length > MaxTitleLength || isAddress ? 0.4 : Math.Pow(Math.Min(1, length / FullTitleLength), 1.5);
    }

    private double OfEntry(PageEntry entry)
    {
        if (entry.Link is not { } link || entry.Anchor is not { } anchor)
        {
            return 0;
        }

        var isDated = entry.Date is not null;
        var hasSummary = entry.Text.Length - entry.Title.Length >= MinSummaryLength;
        var isInSentence = hasSummary && !entry.HasHeading && !isDated && anchor.ParentElement!.LocalName == "p";
        var isOnThisPage = LinkKeys.OfPath(link) == LinkKeys.OfPath(page.Address) && link.Query == page.Address.Query;
        (bool Holds, double Factor)[] signs =
        [
            (isDated, 2.2),
            (entry.HasHeading, 1.6),
            (anchor.ParentElement!.IsHeading(), 1.1),
            (hasSummary && entry.HasHeading, 1.4),
            (ShownText.Of(anchor)?.Contains(entry.Title, StringComparison.Ordinal) == true, 1.3),
            (HostNames.WithoutWww(link) != HostNames.WithoutWww(page.Address), 0.7),
            (isInSentence, 0.25),
            (isOnThisPage, 0.25),
            (ListingPath().IsMatch(link.AbsolutePath), 0.2),
        ];

        var title = Math.Max(OfTitle(entry.Title), LeastOfTitle(entry, anchor));
        return signs.Where(sign => sign.Holds).Aggregate(title * OfPlace(anchor), (score, sign) => score * sign.Factor);
    }

    /// <summary>"Version 2.1" is title enough, but a single word is more often part of a menu.</summary>
    private double LeastOfTitle(PageEntry entry, IElement anchor)
    {
        if (entry.Date is not null || entry.HasHeading)
        {
            return 0.5;
        }

        var isPhrase = entry.Title.Any(character => character == ' ' || char.IsDigit(character));
        return isPhrase || placements[anchor].IsInMain ? 0.28 : 0;
    }

    private double OfPlace(IElement anchor) =>
        placements[anchor] switch
        {
            { IsInFurniture: true } => 0.2,
            { IsInMain: true } => 1.2,
            _ => 1,
        };

    [GeneratedRegex($"{Taxonomy}|{MonthlyArchive}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex ListingPath();
}
