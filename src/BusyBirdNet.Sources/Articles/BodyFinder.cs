namespace BusyBirdNet.Sources.Articles;

/// <summary>Finds the block of a page that has the most prose of its own, close after the headline.</summary>
internal static class BodyFinder
{
    private const double WeightBeforeHeadline = 0.4;
    private const double WeightOfNamedBody = 1.5;
    private const int LineBreaksOfWholeText = 4;

    // A block counts half if this much prose lies between it and the headline.
    private const double ProseThatHalves = 3_000;

    // How much of a paragraph's prose counts for the block that holds it, and for each of the next ones out.
    private static readonly double[] ShareByDistance = [1, 0.55, 0.3, 0.15];

    /// <summary>Null if the page has no prose.</summary>
    public static PageNode? Find(PageNode root, PageNode? headline, ProseWeights weights)
    {
        var prose = new Dictionary<PageNode, double>();
        var proseBefore = new Dictionary<PageNode, double>();
        var proseSinceHeadline = 0.0;
        foreach (var paragraph in root.Paragraphs().Where(paragraph => paragraph.Prose > 0))
        {
            var isAfterHeadline = headline is null || paragraph.Span.First > headline.Span.First;
            var worth = weights.WorthOf(paragraph) * (isAfterHeadline ? 1 : WeightBeforeHeadline);
            foreach (var (container, share) in ContainersOf(paragraph).Zip(ShareByDistance))
            {
                prose[container] = prose.GetValueOrDefault(container) + (worth * share);
                proseBefore.TryAdd(container, proseSinceHeadline);
            }

            proseSinceHeadline += isAfterHeadline ? worth : 0;
        }

        return prose.Keys.MaxBy(block => ScoreOf(block, prose[block], proseBefore[block]));
    }

    private static double ScoreOf(PageNode block, double prose, double proseBefore)
    {
        var nameWeight = block.Is(Roles.ArticleBody) ? WeightOfNamedBody : 1;
        var nearness = 1 / (1 + (proseBefore / ProseThatHalves));
        return prose * (1 - block.LinkShare) * nameWeight * nearness;
    }

    private static IEnumerable<PageNode> ContainersOf(PageNode paragraph)
    {
        var lineBreaks = paragraph.Children.Count(node => node.Name == "br");
        if (paragraph.Parent is null || (paragraph.Name != "p" && lineBreaks >= LineBreaksOfWholeText))
        {
            yield return paragraph;
        }

        var child = paragraph;
        foreach (var ancestor in paragraph.Ancestors())
        {
            // A list or a table is part of the text around it, and a mere wrapper is no step away.
            var isPartOfText = ancestor.Name is "ul" or "ol" or "li" or "dl" or "blockquote" or "tr" or "tbody";
            var isWrapper = ancestor.Length == child.Length && ancestor.Parent is not null;
            if (!isPartOfText && !isWrapper)
            {
                yield return ancestor;
            }

            child = ancestor;
        }
    }
}
