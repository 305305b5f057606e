using System.Globalization;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Managing;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Which sources the table shows, and in which order. The address of the Sources page holds it.</summary>
internal sealed record SourceTableView
{
    private const char DescendingMark = '-';

    private static readonly Comparer<IComparable?> SortKeyOrder = Comparer<IComparable?>.Create(CompareSortKeys);

    public SourceGroup Group { get; init; } = SourceGroup.Everything;

    /// <summary>Words that must all be in a source's title or address.</summary>
    public string Text { get; init; } = "";

    /// <summary>Empty for every timeline.</summary>
    public string TimelineName { get; init; } = "";

    public SourceColumn SortColumn { get; init; } = SourceColumn.Name;

    public bool IsDescending { get; init; }

    /// <summary>Counted from 1.</summary>
    public int Page { get; init; } = 1;

    /// <summary>Reads the query of an address. A value that means nothing is left at its default.</summary>
    public static SourceTableView Parse(string? query)
    {
        var values = QueryHelpers.ParseQuery(query);
        string ValueOf(string name) => values.GetValueOrDefault(name).FirstOrDefault() ?? "";

        var sort = ValueOf("sort");
        var column = SourceColumn.All.FirstOrDefault(column => column.Key == sort.TrimStart(DescendingMark));
        return new SourceTableView
        {
            Group = SourceGroup.All.FirstOrDefault(group => group.Key == ValueOf("show")) ?? SourceGroup.Everything,
            Text = ValueOf("filter"),
            TimelineName = ValueOf("timeline"),
            SortColumn = column ?? SourceColumn.Name,
            IsDescending = column is not null && sort.StartsWith(DescendingMark),
            Page = int.TryParse(ValueOf("page"), CultureInfo.InvariantCulture, out var page) ? page : 1,
        };
    }

    public string ToAddress()
    {
        var sort = IsDescending ? DescendingMark + SortColumn.Key : SortColumn.Key;
        var values = new Dictionary<string, string?>
        {
            ["show"] = Group == SourceGroup.Everything ? null : Group.Key,
            ["filter"] = Text.Length == 0 ? null : Text,
            ["timeline"] = TimelineName.Length == 0 ? null : TimelineName,
            ["sort"] = sort == SourceColumn.Name.Key ? null : sort,
            ["page"] = Page == 1 ? null : Page.ToString(CultureInfo.InvariantCulture),
        };
        return QueryHelpers.AddQueryString("sources", values);
    }

    /// <summary>Sorted by this column or, if it is already, the other way round.</summary>
    public SourceTableView SortedBy(SourceColumn column)
    {
        var isDescending = column == SortColumn ? !IsDescending : column.IsFigure;
        return this with { SortColumn = column, IsDescending = isDescending, Page = 1 };
    }

    /// <summary>The rows that match the text and the timeline, whatever their group.</summary>
    public List<SourceSummary> Filter(IEnumerable<SourceSummary> rows, TimelineCatalog timelines)
    {
        if (timelines.Find(TimelineName) is { } timeline)
        {
            rows = rows.Where(row => row.Source.TimelineId == timeline.Id);
        }

        var words = Text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return [.. rows.Where(row => words.All(word => Mentions(row.Source, word)))];
    }

    public List<SourceSummary> Sort(IEnumerable<SourceSummary> rows, TimelineCatalog timelines)
    {
        IComparable? KeyOf(SourceSummary row) => SortColumn.SortKey(row, timelines);

        var sorted = IsDescending ? rows.OrderByDescending(KeyOf, SortKeyOrder) : rows.OrderBy(KeyOf, SortKeyOrder);
        return [.. sorted.ThenBy(row => row.Source.Title, StringComparer.OrdinalIgnoreCase)];
    }

    private static bool Mentions(Source source, string word) =>
        source.Title.Contains(word, StringComparison.OrdinalIgnoreCase)
        || source.Settings.Url.Contains(word, StringComparison.OrdinalIgnoreCase);

    private static int CompareSortKeys(IComparable? one, IComparable? other) =>
        one is string text
            ? StringComparer.InvariantCultureIgnoreCase.Compare(text, other as string)
            : Comparer<IComparable?>.Default.Compare(one, other);
}
