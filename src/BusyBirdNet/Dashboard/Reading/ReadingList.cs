using System.Globalization;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>A status, or else a run of <paramref name="Hidden"/> statuses below the threshold.</summary>
public sealed record Row(StatusEntry? Entry, string? Run = null, int Hidden = 0);

/// <param name="Next">Where the following page starts, or null at the end.</param>
public sealed record ListPage(IReadOnlyList<Row> Rows, string? Next = null);

/// <summary>Cuts a visit into pages of rows.</summary>
internal sealed class ReadingList(IStatusStore store)
{
    public ListPage Page(ReadingView view, Visit visit, string? next = null)
    {
        var rest = next is null ? new Stretch(Fresh: visit.FreshSince is not null) : Stretch.Parse(next);
        var rows = new List<Row>();
        var room = view.Settings.PageSize;
        while (true)
        {
            foreach (var entry in Take(visit.Part(view, rest.Fresh) with { MinLevel = visit.Threshold }, rest, room))
            {
                rows.AddRange([.. HiddenRow(view, visit, rest with { Before = entry }), new Row(entry)]);
                rest = rest with { After = entry };
                room--;
            }

            if (room == 0)
            {
                return new ListPage(rows, rest.ToString());
            }

            rows.AddRange(HiddenRow(view, visit, rest));
            if (!rest.Fresh)
            {
                return new ListPage(rows);
            }

            rest = new Stretch(Fresh: false);
        }
    }

    /// <summary>A page of the statuses that a row hides, and a row for those that it still does.</summary>
    public ListPage Unfold(ReadingView view, Visit visit, string run)
    {
        var stretch = Stretch.Parse(run);
        var entries = Take(Below(view, visit, stretch), stretch, view.Settings.PageSize);
        return new ListPage([.. entries.Select(entry => new Row(entry)), .. entries.Count == 0 ? [] : HiddenRow(view, visit, stretch with { After = entries[^1] })]);
    }

    /// <summary>Rows that the browser has had before, each named by its sequence number or its run.</summary>
    public ListPage Again(ReadingView view, Visit visit, IEnumerable<string> rows) => new([.. rows.SelectMany(row =>
        long.TryParse(row, CultureInfo.InvariantCulture, out var sequence)
            ? store.FindAll([sequence]).Select(entry => new Row(entry))
            : HiddenRow(view, visit, Stretch.Parse(row)))]);

    private static StatusQuery Below(ReadingView view, Visit visit, Stretch stretch) => visit.Part(view, stretch.Fresh) with
    {
        From = stretch.After,
        MinLevel = visit.Threshold == int.MinValue ? int.MaxValue : int.MinValue,
        MaxLevel = Math.Max(visit.Threshold, int.MinValue + 1) - 1,
    };

    private List<StatusEntry> Take(StatusQuery query, Stretch stretch, int count) => [.. store.List(query with { From = stretch.After }, count + 1)
        .Where(entry => (stretch.After is null || query.Order(stretch.After, entry) < 0) && (stretch.Before is null || query.Order(entry, stretch.Before) < 0))
        .Take(count)];

    private IEnumerable<Row> HiddenRow(ReadingView view, Visit visit, Stretch stretch) =>
        store.Count(Below(view, visit, stretch), stretch.Before) is > 0 and var hidden ? [new Row(null, stretch.ToString(), hidden)] : [];
}
