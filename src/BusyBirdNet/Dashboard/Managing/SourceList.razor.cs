using BusyBirdNet.Sources.Managing;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>
/// The table of the sources of one timeline or of all. Thousands may be polled at once, so it shows a page of them and
/// takes up changes at most once a second.
/// </summary>
public sealed partial class SourceList
{
    private SourceTable table = null!;
    private ElementReference tableHead;
    private string filterText = "";

    // The source whose form the page's address asks for.
    private string? editedId;

    /// <summary>Null lists the sources of every timeline.</summary>
    [Parameter]
    public int? TimelineId { get; set; }

    /// <summary>The query of the Sources page's address. Null on any other page.</summary>
    [Parameter]
    public string? Query { get; set; }

    [Inject]
    private SourceStatistics Statistics { get; set; } = null!;

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    protected override TimeSpan MinRenderInterval => TimeSpan.FromSeconds(1);

    private IEnumerable<SourceColumn> Columns =>
        SourceColumn.All.Where(column => TimelineId is null || column != SourceColumn.Timeline);

    protected override void OnInitialized()
    {
        table = new SourceTable(Timelines);
        base.OnInitialized();
    }

    protected override void OnParametersSet()
    {
        Reload();
        table.Show(SourceTableView.Parse(Query));
        filterText = table.View.Text;
        editedId = QueryHelpers.ParseQuery(Query).GetValueOrDefault("edit").FirstOrDefault();
        if (editedId is not null)
        {
            table.Open(editedId);
        }
    }

    protected override bool ShouldRender()
    {
        var countBefore = table.All.Count;
        Reload();

        // On a timeline's page the form is just above, and the new source's details say how its first check went.
        var hasOneMore = table.All.Count == countBefore + 1;
        if (TimelineId is not null && hasOneMore && table.OpenId is null)
        {
            table.Open(table.All[^1].Source.Id);
        }

        return true;
    }

    private void Reload()
    {
        var rows = Statistics.Summarize();
        table.Update([.. rows.Where(row => TimelineId is null || row.Source.TimelineId == TimelineId)]);
    }

    private void Toggle(string sourceId)
    {
        editedId = null;
        table.OpenId = table.OpenId == sourceId ? null : sourceId;
    }

    private async Task ShowAsync(SourceTableView view)
    {
        editedId = null;
        table.Show(view);
        if (Query is not null)
        {
            // Back from a source's items then returns to the same rows.
            await Browser.TryInvokeAsync("history.replaceState", null, "", table.View.ToAddress());
        }
    }

    private Task ChooseTimelineAsync(ChangeEventArgs change) =>
        ShowAsync(table.View with { TimelineName = change.Value as string ?? "", Page = 1 });

    private async Task TurnAsync(int pages)
    {
        await ShowAsync(table.View with { Page = table.View.Page + pages });
        await tableHead.TryFocusAsync();
    }

    private string? SortOrderOf(SourceColumn column)
    {
        if (column != table.View.SortColumn)
        {
            return null;
        }

        return table.View.IsDescending ? "descending" : "ascending";
    }

    private string DescribePage(int rowCount)
    {
        if (rowCount == 0)
        {
            return "No source matches.";
        }

        var first = Wording.Number(table.RowsBeforePage + 1);
        var last = Wording.Number(table.RowsBeforePage + rowCount);
        return table.PageCount == 1 ? "" : $"{first}–{last} of {Wording.Number(table.Matching.Count)}";
    }
}
