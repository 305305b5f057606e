namespace BusyBirdNet.Sources.Articles;

/// <summary>How far each paragraph of a page is believed to be the article's, by where it stands.</summary>
internal sealed class ProseWeights
{
    private const double InFurniture = 0.25;
    private const double InComments = 0.02;

    private readonly Dictionary<PageNode, double> weights = [];
    private readonly PageNode? headline;

    public ProseWeights(PageNode root, PageNode? headline)
    {
        this.headline = headline;
        Weigh(root, weight: 1);
    }

    public double Of(PageNode block) => weights.GetValueOrDefault(block);

    public double WorthOf(PageNode paragraph) => paragraph.Prose * Of(paragraph);

    private static double OwnWeightOf(PageNode block)
    {
        var names = FurnitureNames.Of(block);
        if (names.Contains(FurnitureNames.Comments))
        {
            return InComments;
        }

        var isFurniture = names.Count > 0 && !block.Is(Roles.ArticleBody);
        return isFurniture || block.Is(Roles.Caption) || Teasers.IsListOfThem(block) ? InFurniture : 1;
    }

    private void Weigh(PageNode block, double weight)
    {
        weights[block] = weight;
        foreach (var child in block.Children.Where(child => child.IsBlock && child.Length > 0))
        {
            // What holds the headline is the page's layout, whatever it is called.
            Weigh(child, child.Contains(headline) ? weight : Math.Min(weight, OwnWeightOf(child)));
        }
    }
}
