using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace BusyBirdNet.Sources.Articles;

/// <summary>What is known of an article before its page is read.</summary>
/// <param name="Title">As the feed gives it.</param>
internal sealed record ArticleHints(Uri Address, string? Title)
{
    /// <summary>A selector for the elements that are the article.</summary>
    public string? Keep { get; init; }

    /// <summary>A selector for elements to leave out.</summary>
    public string? Remove { get; init; }
}

/// <summary>Takes the article out of a web page, without its title.</summary>
internal sealed class ArticleExtractor(IHtmlDocument page, ArticleHints hints)
{
    // A shorter line under the headline is a subtitle, and goes with it.
    private const int MinStandfirstLength = 170;
    private const int MaxStepsToStandfirst = 3;

    // The text for search engines has no pictures or links, so it is used only if the page shows far less.
    private const int MinGainOfDeclaredBody = 4;

    private readonly PageTree tree = new(Select(page, hints.Remove).ToHashSet());

    /// <summary>Returns markup that still has to be sanitised.</summary>
    /// <exception cref="SourceException">The page shows no article.</exception>
    public string Extract() => hints.Keep is null ? ExtractUnaided() : ExtractSelected();

    private static IEnumerable<IElement> Select(IHtmlDocument page, string? selector) =>
        selector is null ? [] : page.QuerySelectorAll(selector);

    private static PageNode Join(List<PageNode> blocks)
    {
        var span = blocks.Count == 0 ? default : (blocks[0].Span.First, blocks[^1].Span.Last);
        var body = new PageNode("div") { IsBlock = true, Span = span };
        blocks.ForEach(body.Add);
        body.Measure();
        return body;
    }

    private static List<PageNode> FindBlocks(PageNode root, PageNode? headline)
    {
        var weights = new ProseWeights(root, headline);
        var core = BodyFinder.Find(root, headline, weights);
        return core is null ? [] : new BodyWidener(core, headline, weights).Widen();
    }

    private static PageNode? FindStandfirst(PageNode root, PageNode? headline, List<PageNode> blocks)
    {
        if (headline is null || blocks.Count == 0)
        {
            return null;
        }

        return root.Paragraphs()
            .Where(line => line.Span.First > headline.Span.Last && line.Span.First <= blocks[^1].Span.Last)
            .Where(line => line.Length - line.LinkLength >= MinStandfirstLength)
            .Take(MaxStepsToStandfirst)
            .FirstOrDefault(IsStandfirst);
    }

    private static bool IsStandfirst(PageNode line)
    {
        var around = line.SelfAndAncestors().Take(MaxStepsToStandfirst).ToList();
        return (line.IsHeading || around.Any(node => node.Is(Roles.Standfirst)))
            && !around.Any(node => node.Is(Roles.Caption))
            && PageText.EndsSentence(line.Text);
    }

    private string ExtractSelected()
    {
        var selected = Select(page, hints.Keep).ToHashSet();
        var outermost = Select(page, hints.Keep).Where(element => !element.GetAncestors().Any(selected.Contains));
        var body = Join([.. outermost.Select(tree.Build)]);
        if (body.Length + body.Pictures == 0)
        {
            throw new SourceException("The source's selector for what to keep matches nothing on this page.");
        }

        if (HeadlineFinder.FindTitle(body, page, hints.Title) is { IsHeading: true } headline)
        {
            headline.IsRemoved = true;
        }

        return PageWriter.Write(body);
    }

    private string ExtractUnaided()
    {
        var whole = page.Body ?? page.DocumentElement;
        var root = tree.Build(whole);
        var headline = HeadlineFinder.Find(root, page, hints.Title);
        var blocks = FindBlocks(root, headline);
        var standfirst = FindStandfirst(root, headline, blocks);
        if (standfirst is not null && !blocks.Any(block => block.Contains(standfirst)))
        {
            blocks = [.. blocks.Append(standfirst).OrderBy(block => block.Span.First)];
        }

        var body = Join(blocks);
        var facts = PageFacts.Of(page);
        RefuseBarrier(root, body, facts);
        BodyCleaner.Clean(body, headline, standfirst, new PageSite(page, hints.Address));

        if (!facts.IsLocked && PageText.LengthOf(facts.Body ?? "") > body.Length * MinGainOfDeclaredBody)
        {
            return facts.BodyAsHtml();
        }

        if (body.Length + body.Pictures == 0)
        {
            throw new SourceException("The page shows no article. It may need a script to draw it.");
        }

        return PageWriter.Write(body);
    }

    private void RefuseBarrier(PageNode root, PageNode body, PageFacts facts)
    {
        if (Barriers.IsPaywall(root, body, facts))
        {
            throw new SourceException("The article is behind a paywall.");
        }

        if (Barriers.IsConsentPage(page, body, hints.Title))
        {
            throw new SourceException("The site shows a consent page about cookies in place of the article.");
        }
    }
}
