namespace BusyBirdNet.Sources.Articles;

/// <summary>Adds the blocks that carry an article on, as many sites break a text up to put things between.</summary>
/// <param name="core">The block with the most of the article.</param>
internal sealed class BodyWidener(PageNode core, PageNode? headline, ProseWeights weights)
{
    // Blocks that are built unlike the core have to be close to it, and add this share to its prose.
    private const double MinGain = 0.3;
    private const int MaxStepsToUnlike = 2;

    // What lies between the headline and the core may be further off, if it adds this share.
    private const double MinGainOfOpening = 0.4;

    private const int MaxSteps = 5;
    private const int MaxPaths = 100;

    private const double MinProseShare = 0.55;
    private const int MinProseOfParagraph = 60;

    private List<PageNode> blocks = [core];

    /// <summary>The article's blocks, in the page's order.</summary>
    public List<PageNode> Widen()
    {
        var inner = core;
        var steps = 0;
        while (inner.Parent is { } outer && steps < MaxSteps && !IsWholeArticle(inner))
        {
            if (outer.Length > inner.Length)
            {
                steps++;
                Add(FindContinuations(inner, outer, steps), inner, outer);
            }

            inner = outer;
        }

        return blocks;
    }

    /// <summary>The tags and classes on the way down from a block to each of some paragraphs.</summary>
    private static IEnumerable<string> PathsOf(PageNode block, PageNode from)
    {
        foreach (var paragraph in block.Paragraphs().Where(line => line.Prose > MinProseOfParagraph))
        {
            var steps = paragraph.Ancestors().TakeWhile(ancestor => ancestor != from);
            var names = steps.Select(step => $"{step.Name}.{FirstClassOf(step)}");
            yield return $"{paragraph.Name} {string.Join(' ', names)}";
        }
    }

    private static string FirstClassOf(PageNode node) => node.Element?.ClassList is [var first, ..] ? first : "";

    private bool IsWholeArticle(PageNode block) =>
        block.Contains(headline) && (block.Name is "article" or "main" || core.Is(Roles.ArticleBody));

    private List<PageNode> FindContinuations(PageNode inner, PageNode outer, int steps)
    {
        var continuing = outer.Kept.Where(block => block != inner && CarriesOn(block)).ToList();
        if (steps <= MaxStepsToUnlike && GainOf(continuing) >= MinGain)
        {
            return continuing;
        }

        var opening = continuing.FindAll(block => headline is not null && block.Span.Last < inner.Span.First);
        if (GainOf(opening) >= MinGainOfOpening)
        {
            return opening;
        }

        var paths = blocks.SelectMany(block => PathsOf(block, outer)).Take(MaxPaths).ToHashSet();
        bool IsLooseParagraph(PageNode block) => steps == 1 && block.Name == "p" && block.Prose > MinProseOfParagraph;
        return continuing.FindAll(block =>
            IsLooseParagraph(block) || PathsOf(block, outer).Take(MaxPaths).Any(paths.Contains)
        );
    }

    private double GainOf(List<PageNode> added) => added.Sum(block => block.Prose) / blocks.Sum(block => block.Prose);

    private bool CarriesOn(PageNode block)
    {
        if (block.Length == 0 || block.Span.Last < headline?.Span.First || IsAnotherArticle(block))
        {
            return false;
        }

        var worth = block.Paragraphs().Sum(weights.WorthOf) / weights.Of(core);
        return worth >= block.Length * MinProseShare;
    }

    private bool IsAnotherArticle(PageNode block)
    {
        var title = block.Paragraphs().FirstOrDefault(line => line.IsHeading);
        if (title is null || headline is null || block.Contains(headline))
        {
            return false;
        }

        return title.Name == headline.Name && (title.IsOneLink || title.Name == "h1" || block.Name == "article");
    }

    /// <summary>What lies between two parts of the text, such as a picture or a heading, is added with them.</summary>
    private void Add(List<PageNode> continuations, PageNode inner, PageNode outer)
    {
        var first = continuations.Append(inner).Min(block => block.Span.First);
        var last = continuations.Append(inner).Max(block => block.Span.Last);
        var added = outer.Kept.Where(block => block != inner && block.Span.First >= first && block.Span.Last <= last);
        blocks = [.. blocks.Concat(added).OrderBy(block => block.Span.First)];
    }
}
