using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Reads the link elements of a channel, an item or an author, in both RSS's form and Atom's.</summary>
internal static class XmlLinks
{
    /// <summary>The Atom links with this relation.</summary>
    public static IEnumerable<Element> WithRelation(Element owner, string relation) =>
        owner.All("link", "atom:link").Where(link => link.Attribute("href") is not null && HasRelation(link, relation));

    /// <summary>The address of the first Atom link with this relation, or else with the fallback.</summary>
    public static Uri? FindAddress(Element owner, Uri? baseAddress, string relation, string? fallback = null)
    {
        var link = WithRelation(owner, relation).FirstOrDefault();
        if (link is null && fallback is not null)
        {
            link = WithRelation(owner, fallback).FirstOrDefault();
        }

        return link is null ? null : Links.Resolve(link.Attribute("href"), link.Base(baseAddress));
    }

    /// <summary>
    /// The best link to the owner's web page that can be resolved. If none can, the best is still returned as written.
    /// </summary>
    public static (Uri? Address, string? Written) FindPageLink(Element owner, Uri? baseAddress)
    {
        string? firstWritten = null;
        foreach (var (element, written) in PageLinks(owner))
        {
            if (Links.Resolve(written, element.Base(baseAddress)) is { } address)
            {
                return (address, written);
            }

            firstWritten ??= written;
        }

        return (null, firstWritten);
    }

    /// <summary>The page of an item's discussion. A feed of its comments is not one.</summary>
    public static Uri? FindComments(Element item, Uri? baseAddress)
    {
        // Some feeds put the number of comments there.
        var written = item.All("comments")
            .Select(element => element.Content().Trim())
            .FirstOrDefault(text => !text.All(char.IsDigit));
        var replies = WithRelation(item, "replies")
            .FirstOrDefault(link => link.Attribute("type") is not null && !HasTypeOtherThanHtml(link));
        return Links.Resolve(written ?? replies?.Attribute("href"), item.Base(baseAddress));
    }

    // A relation may also be written as a full address, which ends in its name.
    private static bool HasRelation(Element link, string relation)
    {
        var name = (link.Attribute("rel") ?? "alternate").Split('/')[^1];
        return name.Equals(relation, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Best first: RSS links, then Atom alternates, with those that are not HTML last.</summary>
    private static IEnumerable<(Element Element, string Written)> PageLinks(Element owner)
    {
        foreach (var link in owner.All("link", "atom:link"))
        {
            var written = link.Content().Trim().Replace("&amp;", "&", StringComparison.Ordinal);
            if (written.Length > 0 && link.Attribute("href") is null)
            {
                yield return (link, written);
            }
        }

        var alternates = WithRelation(owner, "alternate").OrderBy(HasTypeOtherThanHtml);
        foreach (var link in alternates)
        {
            yield return (link, link.Attribute("href")!);
        }
    }

    private static bool HasTypeOtherThanHtml(Element link) =>
        link.Attribute("type") is { } type && !type.Contains("html", StringComparison.OrdinalIgnoreCase);
}
