namespace BusyBirdNet.Sources.Articles;

/// <summary>Knows the advertisements for a site's other pages by their build: a linked title and a few words.</summary>
internal static class Teasers
{
    private const int MaxLength = 500;
    private const int MinTitleLength = 12;
    private const double MinShareOfList = 0.7;

    public static bool IsListOfThem(PageNode block)
    {
        if (block.IsParagraph || block.Name is "table" or "tbody")
        {
            return false;
        }

        var teasers = block.Kept.Where(IsOne).ToList();
        return teasers.Count >= 2 && teasers.Sum(teaser => teaser.Length) >= block.Length * MinShareOfList;
    }

    public static bool IsOne(PageNode block)
    {
        var isCard = block is { IsBlock: true, IsParagraph: false, Name: not ("table" or "tbody" or "tr") };
        if (!isCard || block.Length is 0 or > MaxLength)
        {
            return false;
        }

        return block.Paragraphs().Any(line => IsLinkedTitle(line) && (line.IsHeading || block.Pictures > 0));
    }

    private static bool IsLinkedTitle(PageNode line) =>
        line.IsOneLink && line.Length >= MinTitleLength && !line.Links().Any(link => link["href"]!.StartsWith('#'));
}
