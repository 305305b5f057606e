using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Where an element stands in its page. Elements that one template wrote have the same paths.</summary>
/// <param name="TagPath">A number for the tags from the root down to the element.</param>
/// <param name="NamedPath">Likewise, for the tags with their classes and ids.</param>
internal readonly record struct Placement(int TagPath, int NamedPath, bool IsInFurniture, bool IsInMain);

/// <summary>Works out the <see cref="Placement"/> of every element of a page, in one pass.</summary>
internal sealed class Placements
{
    private readonly Dictionary<IElement, Placement> byElement = [];
    private readonly Dictionary<(int Parent, string Step), int> paths = [];

    public Placements(ListPage page)
    {
        foreach (var element in page.Elements)
        {
            page.CheckTime();
            var parent = element.ParentElement is null ? default : byElement[element.ParentElement];
            var tag = element is AngleSharp.Html.Dom.IHtmlTableCellElement cell
                ? $"td {cell.Index}"
                : element.LocalName;
            var name = ElementNames.StableId(element) ?? ElementNames.StableClasses(element).FirstOrDefault();
            var isMain = element.LocalName == "main" || element.GetAttribute("role") == "main";
            byElement[element] = new Placement(
                TagPath: Extend(parent.TagPath, tag),
                NamedPath: Extend(parent.NamedPath, $"{tag}.{name}"),
                IsInFurniture: !isMain && (parent.IsInFurniture || ElementNames.IsFurniture(element)),
                IsInMain: isMain || parent.IsInMain
            );
        }
    }

    public Placement this[IElement element] => byElement[element];

    private int Extend(int path, string step)
    {
        paths.TryAdd((path, step), paths.Count + 1);
        return paths[(path, step)];
    }
}
