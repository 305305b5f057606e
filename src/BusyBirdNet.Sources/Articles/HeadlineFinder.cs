using AngleSharp.Html.Dom;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Finds where a page shows its own title, which is where its article starts.</summary>
internal static class HeadlineFinder
{
    private const int MaxLength = 400;
    private const double MinShareOfTitle = 0.35;
    private const double BonusOfMainHeading = 1;
    private const double BonusOfHeading = 0.5;
    private const double CostOfLink = 0.3;

    /// <summary>The line with the title or, failing that, the page's main heading.</summary>
    public static PageNode? Find(PageNode root, IHtmlDocument page, string? knownTitle)
    {
        var mainHeadings = root.Paragraphs()
            .Where(line => line is { Name: "h1", LinkShare: < 1, Length: <= MaxLength });
        return FindTitle(root, page, knownTitle) ?? mainHeadings.MaxBy(line => line.Length);
    }

    /// <param name="knownTitle">The title that the feed gives.</param>
    public static PageNode? FindTitle(PageNode root, IHtmlDocument page, string? knownTitle)
    {
        var sharedTitle = page.QuerySelector("meta[property='og:title']")?.GetAttribute("content");
        string?[] given = [knownTitle, sharedTitle, page.Title];
        var titles = given
            .OfType<string>()
            .Select(PageText.Letters)
            .Where(title => title.Length is > 0 and <= MaxLength)
            .ToList();

        return root.Paragraphs()
            .Where(line => line.Length <= MaxLength)
            .Select(line => (Line: line, Fit: FitOf(line, titles)))
            .Where(candidate => candidate.Fit > 0)
            .DefaultIfEmpty()
            .MaxBy(candidate => candidate.Fit)
            .Line;
    }

    private static double FitOf(PageNode line, List<string> titles)
    {
        var letters = PageText.Letters(line.Text);
        var share = titles.Select(title => ShareInCommon(letters, title)).DefaultIfEmpty().Max();
        if (share < MinShareOfTitle)
        {
            return 0;
        }

        // The title is also in breadcrumbs and in lists of the latest articles, but there it is no main heading.
        var asMainHeading = line.Name == "h1" ? BonusOfMainHeading : 0;
        var asHeading = line.IsHeading ? BonusOfHeading : 0;
        return share + asMainHeading + asHeading - (line.LinkShare * CostOfLink);
    }

    private static double ShareInCommon(string first, string second)
    {
        var shorter = first.Length < second.Length ? first : second;
        var longer = first.Length < second.Length ? second : first;
        return longer.Contains(shorter, StringComparison.Ordinal) ? (double)shorter.Length / longer.Length : 0;
    }
}
