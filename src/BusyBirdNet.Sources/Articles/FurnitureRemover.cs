namespace BusyBirdNet.Sources.Articles;

/// <summary>Removes the elements of an article's body whose names say that they are the page's furniture.</summary>
internal static class FurnitureRemover
{
    // A name that covers this much of the prose is the site's word for its text, whatever it means elsewhere.
    public const double MaxShareOfProse = 0.5;

    private const int MaxLengthOfPhrase = 80;

    /// <param name="standfirst">It stays, although many sites call it a teaser.</param>
    public static void Remove(PageNode body, PageNode? standfirst)
    {
        var elementsByName = body.Descendants()
            .SelectMany(FurnitureNames.Of, (node, name) => (Node: node, Name: name))
            .ToLookup(named => named.Name, named => named.Node);
        foreach (var elements in elementsByName.Select(Outermost))
        {
            if (elements.Sum(element => element.Prose) > body.Prose * MaxShareOfProse)
            {
                continue;
            }

            foreach (var element in elements.Where(element => !element.Contains(standfirst) && !IsText(element)))
            {
                element.IsRemoved = true;
            }
        }
    }

    private static List<PageNode> Outermost(IEnumerable<PageNode> nodesInOrder)
    {
        var outermost = new List<PageNode>();
        foreach (var node in nodesInOrder)
        {
            if (outermost.Count == 0 || !outermost[^1].Contains(node))
            {
                outermost.Add(node);
            }
        }

        return outermost;
    }

    private static bool IsText(PageNode element) =>
        element.IsWithin(Roles.Quoted)
        || element.Is(Roles.Footnotes)
        || IsPhraseOfSentence(element)
        || element.Descendants().Any(inner => inner.Is(Roles.Quoted) && inner.Name != "code");

    /// <summary>As a name or a date is.</summary>
    private static bool IsPhraseOfSentence(PageNode element)
    {
        var paragraph = element.Ancestors().FirstOrDefault(ancestor => ancestor.IsParagraph);
        return element.Length <= MaxLengthOfPhrase && element.Length * 2 <= paragraph?.Length;
    }
}
