using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>Tells a table that holds data from one that only places things.</summary>
internal sealed class TableShapes(VisibleContent visible)
{
    private const int MaxBulletLetters = 3;
    private const int MaxShortCellLetters = 30;
    private const int MaxMeanDataCellLetters = 60;

    public bool HoldsData(IHtmlTableElement table)
    {
        var extent = visible[table];
        if (extent.HasTable || extent.Pictures > 0)
        {
            return false;
        }

        var rows = table.Rows.Select(row => FilledCells(row)).Where(cells => cells.Count > 0).ToList();
        var wideRows = rows.FindAll(cells => cells.Count(cell => visible[cell].Letters > 0) > 1);
        if (wideRows.Count < 2)
        {
            return false;
        }

        // Some frameworks make every cell of a layout a th.
        var cells = rows.SelectMany(row => row).ToList();
        if (cells.Exists(cell => cell.LocalName == "th") && cells.Exists(cell => cell.LocalName == "td"))
        {
            return true;
        }

        var isList = wideRows.TrueForAll(row => row.Count == 2 && IsBullet(row[0]));
        var isGrid = wideRows.Count * 2 > rows.Count && extent.Letters <= cells.Count * MaxMeanDataCellLetters;
        return isGrid && !isList && table.GetAttribute("role") is not ("presentation" or "none");
    }

    public List<IElement> FilledCells(IElement row) => [.. row.Children.Where(cell => !visible[cell].IsEmpty)];

    /// <summary>Whether the cells are a menu, a row of icons or a label with its value.</summary>
    public bool FitOneLine(List<IElement> cells) =>
        cells.Count > 1 && cells.TrueForAll(cell => visible[cell] is { Letters: <= MaxShortCellLetters, Pictures: 0 });

    /// <summary>Whether the cell holds only what stands before an item of a list.</summary>
    public bool IsBullet(IElement cell) =>
        visible[cell] is { Letters: <= MaxBulletLetters, Pictures: 0 } && !IsWord(cell.TextContent.Trim());

    private static bool IsWord(string text) => text.Length > 1 && text.All(char.IsLetter);
}
