using System.Globalization;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Keeps the links from one place of an article to another, such as a footnote and its way back. The targets get ids of
/// our own, so that an article cannot name anything in the page around it.
/// </summary>
internal sealed class Footnotes
{
    private readonly Uri? page;
    private readonly HashSet<string> linkedNames = [];
    private readonly Dictionary<string, Tag> targets = [];
    private readonly Dictionary<Tag, (string Name, string? Address)> links = [];

    public Footnotes(Tag original, Uri? page)
    {
        this.page = page;
        CollectLinkedNames(original);
    }

    /// <summary>The name of the place in this page that a link leads to, or null if it leads elsewhere.</summary>
    public string? FindName(Tag link)
    {
        var href = link["href"]?.Trim() ?? "";
        var sign = href.IndexOf('#');
        if (sign < 0 || sign == href.Length - 1)
        {
            return null;
        }

        var isInPage = sign == 0 || IsPage(Links.Resolve(href, page));
        return isInPage ? Uri.UnescapeDataString(href[(sign + 1)..]) : null;
    }

    public bool IsTarget(Tag original) => LinkedNamesOf(original).Any();

    public void NoteCopy(Tag original, Tag copy)
    {
        foreach (var name in LinkedNamesOf(original))
        {
            targets.TryAdd(name, copy);
        }
    }

    /// <param name="address">Where the link leads if the article has no place of that name.</param>
    public void NoteLink(Tag copy, string name, string? address) => links[copy] = (name, address);

    /// <summary>Gives the links that are still under the root their addresses, and their targets ids.</summary>
    public void Connect(Tag root, string idPrefix)
    {
        if (links.Count == 0)
        {
            return;
        }

        var tags = root.Descendants();
        var kept = tags.ToHashSet();
        var ids = new Dictionary<Tag, string>();
        foreach (var link in tags.Where(links.ContainsKey))
        {
            var (name, address) = links[link];
            if (targets.TryGetValue(name, out var target) && kept.Contains(target))
            {
                ids.TryAdd(target, idPrefix + (ids.Count + 1).ToString(CultureInfo.InvariantCulture));
                link.AddAttribute("href", "#" + ids[target]);
            }
            else if (address is not null)
            {
                Links.SetAddress(link, address);
            }
            else
            {
                link.Name = "span";
            }
        }

        foreach (var (target, id) in ids)
        {
            target.AddAttribute("id", id);
        }
    }

    private static string WithoutSchemeAndFragment(Uri address) =>
        address.IdnHost + address.AbsolutePath.TrimEnd('/') + address.Query;

    // A feed often adds campaign parameters to the item's link, which its footnotes lack.
    private bool IsPage(Uri? address)
    {
        if (address is null || page is not { IsAbsoluteUri: true })
        {
            return false;
        }

        var hasOnlyCampaign = page.Query.StartsWith("?utm_", StringComparison.Ordinal) && address.Query.Length == 0;
        var own = hasOnlyCampaign ? new Uri(page.GetLeftPart(UriPartial.Path)) : page;
        return WithoutSchemeAndFragment(address) == WithoutSchemeAndFragment(own);
    }

    private IEnumerable<string> LinkedNamesOf(Tag original)
    {
        if (linkedNames.Count == 0)
        {
            return [];
        }

        string?[] names = [original["id"], original.Name == "a" ? original["name"] : null];
        return names.OfType<string>().Where(linkedNames.Contains);
    }

    private void CollectLinkedNames(Tag parent)
    {
        foreach (var node in parent.Children)
        {
            if (node is not Tag tag)
            {
                continue;
            }

            if (tag.Name == "a" && FindName(tag) is { } name)
            {
                linkedNames.Add(name);
            }

            CollectLinkedNames(tag);
        }
    }
}
