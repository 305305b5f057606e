namespace BusyBirdNet.Sources.Articles;

/// <summary>Removes the headline and bylines before an article's text, and the labels and appeals after it.</summary>
internal static class EdgeTrimmer
{
    // More than this is no edge: the article is a poem, a recipe or a list.
    private const double MaxShareOfEdge = 0.2;

    private const double MinProseShareOfSentence = 0.3;
    private const int MaxBylineLength = 80;
    private const int MaxFarewellLength = 350;

    public static void RemoveHeadline(PageNode body, PageNode? headline)
    {
        if (headline is null || !body.Descendants().Contains(headline))
        {
            return;
        }

        var before = body.Paragraphs().TakeWhile(line => line != headline).ToList();
        if (before.Sum(line => line.Prose) < body.Prose * MaxShareOfEdge)
        {
            before.ForEach(line => line.IsRemoved = true);
        }

        headline.IsRemoved = true;
    }

    public static void TrimStart(PageNode body)
    {
        var lines = body.Paragraphs().TakeWhile(line => !IsSentence(line)).ToList();
        if (IsEdge(lines, body))
        {
            lines.FindAll(IsByline).ForEach(line => line.RemoveText());
        }
    }

    public static void TrimEnd(PageNode body)
    {
        var lines = body.Paragraphs().Reverse().TakeWhile(line => IsFarewell(line) || IsLabel(line)).ToList();
        if (IsEdge(lines, body))
        {
            lines.FindAll(line => IsFarewell(line) || !IsAuthorsLine(line)).ForEach(line => line.RemoveText());
        }
    }

    private static bool IsEdge(List<PageNode> lines, PageNode body) =>
        lines.Sum(line => line.Length) < body.Length * MaxShareOfEdge;

    private static bool IsSentence(PageNode line) =>
        line.Prose > (line.Length - line.LinkLength) * MinProseShareOfSentence
        || line.Name == "pre"
        || line.Descendants().Any(node => node.Name == "math");

    private static bool IsByline(PageNode line)
    {
        if (line.IsHeading || line.Length > MaxBylineLength || line.IsWithin(Roles.Caption))
        {
            return false;
        }

        var text = line.Text;
        return !IsAuthorsLine(line)
            || text.Any(char.IsDigit)
            || text.StartsWith("By ", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Authors write in paragraphs, and templates in other blocks.</summary>
    private static bool IsAuthorsLine(PageNode line) =>
        line.Element?.LocalName == "p" ? !line.IsOneLink : line.Children.Any(child => child.Name == "br");

    private static bool IsLabel(PageNode line) => !IsSentence(line) && !IsInStructure(line);

    private static bool IsFarewell(PageNode line) =>
        line.Length <= MaxFarewellLength
        && !IsInStructure(line)
        && !line.Text.AsSpan().ContainsAny('“', '"')
        && StockPhrases.IsFarewell(line.Text);

    private static bool IsInStructure(PageNode line) =>
        line.SelfAndAncestors()
            .Any(outer => outer.Name is "li" or "dl" or "table" or "blockquote" or "pre" or "figure");
}
