using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Articles;

/// <summary>
/// Removes the blocks of an article's body that only lead to the site's other pages. An author's list of links to
/// other sites stays.
/// </summary>
internal sealed partial class LinkRemover(PageNode body, PageSite site)
{
    private const double MaxLinkShare = 0.7;

    private const double MaxLinkShareOfTeaser = 0.3;
    private const int MinTitleLength = 25;

    public void Remove()
    {
        foreach (var block in body.Descendants().Where(node => node.IsBlock && node.Length > 0 && MayGo(node)))
        {
            block.IsRemoved = IsMostlyLinks(block) && !LeadsToOtherSites(block);
        }
    }

    private static bool IsMostlyLinks(PageNode block)
    {
        if (!block.IsParagraph)
        {
            return block.LinkShare > MaxLinkShare
                || Teasers.IsListOfThem(block)
                || (block.LinkShare > MaxLinkShareOfTeaser && Teasers.IsOne(block));
        }

        if (IsLabelledTitle(block))
        {
            return true;
        }

        return !block.IsHeading && block.IsOneLink && !block.Text.EndsWith('.');
    }

    /// <summary>As "Related: …" is, in any language.</summary>
    private static bool IsLabelledTitle(PageNode line)
    {
        var label = Label().Match(line.Text);
        return label.Success && line.LinkLength >= MinTitleLength && line.Length - line.LinkLength <= label.Length + 2;
    }

    /// <summary>A list goes whole or not at all, and a table stays.</summary>
    private bool MayGo(PageNode block) =>
        block.Prose <= body.Prose * FurnitureRemover.MaxShareOfProse
        && !block.IsWithin(Roles.Quoted)
        && !block.Kept.Any(child => child.Name == "table" || child.Is(Roles.Footnotes))
        && !block.SelfAndAncestors().Any(outer => outer.Name is "li" or "table" || outer.Is(Roles.Footnotes));

    private bool LeadsToOtherSites(PageNode block)
    {
        var isText = block.Name is "p" or "ul" or "ol" && block.Pictures == 0;
        return isText && block.Links().Where(IsToOtherSite).Sum(link => link.Length) * 2 > block.LinkLength;
    }

    private bool IsToOtherSite(PageNode link)
    {
        var isPaidFor = link["rel"]?.Contains("sponsored", StringComparison.Ordinal) == true;
        return !isPaidFor && !site.Owns(link["href"]);
    }

    [GeneratedRegex(@"^[^:：]{2,24}[:：]")]
    private static partial Regex Label();
}
