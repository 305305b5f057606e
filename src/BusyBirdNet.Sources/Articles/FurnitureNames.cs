using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Articles;

/// <summary>The words by which an element says that it is a page's furniture, and not its article.</summary>
internal static partial class FurnitureNames
{
    public const string Comments = "comment";

    // An element with more prose than this is no button or label, whatever it is called.
    private const int MaxProseOfControl = 200;

    private static readonly FrozenSet<string> Tags = PageTree.Names("nav aside footer form menu");

    private static readonly FrozenSet<string> WholeWords = PageTree.Names(
        "ad ads adv dfp nav navbar meta bio cta pager login poll complementary contentinfo dialog toc rail legal "
            + "feedback contact kontakt tooltip"
    );

    private static readonly FrozenSet<string> WordsOfControls = PageTree.Names(
        "menu tags tag date time more tools like likes rating next prev previous vote skip search follow topics "
            + "categories keywords labels actions published updated posted btn button credit credits info dateline "
            + "source"
    );

    // These count at the start of a word too, as in "sharedaddy" or "relatedposts".
    private static readonly string[] Stems = (
        "share sharing shariff social related recommend newsletter subscri signup promo advert adsense sponsor "
        + "outbrain taboola breadcrumb pagina sidebar footer cookie consent popup modal overlay byline author autor "
        + "widget navigation toolbar banner trending popular teaser readmore donat timestamp disclaimer copyright "
        + "werbung anzeige masthead metadata postmeta paywall recirc disclosure similar editsection noprint "
        + "nocontent pullquote addthis addtoany"
    ).Split(' ');

    private static readonly string[] CommentStems = "comment kommentar comentario disqus respond replies".Split(' ');

    public static List<string> Of(PageNode node)
    {
        var words = Word().Matches(node.Names).Select(word => word.Value.ToLowerInvariant());
        var names = words.Select(word => AsFurniture(word, node)).OfType<string>().Distinct().ToList();
        if (Tags.Contains(node.Name))
        {
            names.Add($"<{node.Name}>");
        }

        return names;
    }

    private static string? AsFurniture(string word, PageNode node)
    {
        bool Starts(string stem) => word.StartsWith(stem, StringComparison.Ordinal);

        if (CommentStems.Any(Starts) && word != "commentary")
        {
            return Comments;
        }

        var isControl = WordsOfControls.Contains(word) && node.Prose <= MaxProseOfControl;
        return isControl || WholeWords.Contains(word) ? word : Stems.FirstOrDefault(Starts);
    }

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")]
    private static partial Regex Word();
}
