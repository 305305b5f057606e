using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Managing;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>The state of the table of sources: its rows, which of them are selected, and which one is open.</summary>
internal sealed class SourceTable(TimelineCatalog timelines)
{
    public const int PageSize = 50;

    private readonly HashSet<string> selectedIds = [];

    // The rows that match the view's text and timeline.
    private List<SourceSummary> filtered = [];

    public SourceTableView View { get; private set; } = new();

    public IReadOnlyList<SourceSummary> All { get; private set; } = [];

    /// <summary>The rows of every page, in order.</summary>
    public List<SourceSummary> Matching { get; private set; } = [];

    public string? OpenId { get; set; }

    public int PageCount => Math.Max(1, (Matching.Count + PageSize - 1) / PageSize);

    public int RowsBeforePage => (View.Page - 1) * PageSize;

    public List<SourceSummary> PageRows => [.. Matching.Skip(RowsBeforePage).Take(PageSize)];

    public List<SourceSummary> Selected => Matching.FindAll(IsSelected);

    public int CountIn(SourceGroup group) => filtered.Count(group.Contains);

    public bool IsSelected(SourceSummary row) => selectedIds.Contains(row.Source.Id);

    public void Select(IEnumerable<SourceSummary> rows, bool selected)
    {
        var ids = rows.Select(row => row.Source.Id);
        if (selected)
        {
            selectedIds.UnionWith(ids);
        }
        else
        {
            selectedIds.ExceptWith(ids);
        }
    }

    /// <summary>Takes new figures. No row moves while one is selected or open, as it is being worked on.</summary>
    public void Update(IReadOnlyList<SourceSummary> rows)
    {
        All = rows;
        filtered = View.Filter(All, timelines);
        var matching = filtered.Where(View.Group.Contains);

        // An open row stays even if it no longer matches, so that what was done to it can be seen.
        var open = All.Where(row => row.Source.Id == OpenId);
        OpenId = open.FirstOrDefault()?.Source.Id;
        var keepsOrder = selectedIds.Count > 0 || OpenId is not null;
        SetMatching(
            keepsOrder ? InPresentOrder(matching.UnionBy(open, row => row.Source.Id)) : View.Sort(matching, timelines)
        );
    }

    public void Show(SourceTableView view)
    {
        View = view;
        OpenId = null;
        filtered = View.Filter(All, timelines);
        SetMatching(View.Sort(filtered.Where(View.Group.Contains), timelines));
    }

    /// <summary>Opens a source's row, and turns to its page.</summary>
    public void Open(string sourceId)
    {
        var index = Matching.FindIndex(row => row.Source.Id == sourceId);
        if (index >= 0)
        {
            OpenId = sourceId;
            View = View with { Page = (index / PageSize) + 1 };
        }
    }

    private List<SourceSummary> InPresentOrder(IEnumerable<SourceSummary> rows)
    {
        var places = Matching.Index().ToDictionary(row => row.Item.Source.Id, row => row.Index);
        return [.. rows.OrderBy(row => places.GetValueOrDefault(row.Source.Id, int.MaxValue))];
    }

    private void SetMatching(List<SourceSummary> rows)
    {
        Matching = rows;
        View = View with { Page = Math.Clamp(View.Page, 1, PageCount) };

        // An action must not reach a source that the filter hides.
        selectedIds.IntersectWith(rows.Select(row => row.Source.Id));
    }
}
