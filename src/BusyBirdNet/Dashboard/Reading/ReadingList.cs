using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>A status, or else a run of <paramref name="Hidden"/> statuses below the threshold.</summary>
public sealed record Row(StatusEntry? Entry, string? Run = null, int Hidden = 0)
{
    /// <summary>The other statuses that tell its story, which have no rows of their own.</summary>
    public IReadOnlyList<StatusEntry> Also { get; init; } = [];
}

/// <param name="Next">Where the following page starts, or null at the end.</param>
public sealed record ListPage(IReadOnlyList<Row> Rows, string? Next = null);

/// <summary>Cuts a visit into pages of rows.</summary>
internal sealed class ReadingList(IStatusStore store, StoryGroups stories, Search search, RightOfWay way)
{
    // A longer run is counted without looking at it, and so may count a status that another's card carries.
    private const int CountedExactly = 200;

    public ListPage Page(ReadingView view, ReadingSession visit, string? next = null)
    {
        way.NotePage();
        var rest = next is null ? new ListRange(Fresh: visit.FreshSince is not null) : ListRange.Parse(next);
        var rows = new List<Row>();
        var room = view.Settings.PageSize;
        while (true)
        {
            foreach (
                var row in Cards(
                    view,
                    visit,
                    visit.Part(view, rest.Fresh) with
                    {
                        MinLevel = visit.Threshold,
                    },
                    rest,
                    room
                )
            )
            {
                rows.AddRange([.. HiddenRow(view, visit, rest with { Before = row.Entry }), row]);
                rest = rest with { After = row.Entry };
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

            rest = new ListRange(Fresh: false);
        }
    }

    /// <summary>A page of the statuses that a row hides, and a row for those that it still does.</summary>
    public ListPage Unfold(ReadingView view, ReadingSession visit, string run)
    {
        var stretch = ListRange.Parse(run);
        var rows = Cards(view, visit, Below(view, visit, stretch), stretch, view.Settings.PageSize);
        return new ListPage([
            .. rows,
            .. rows.Count == 0 ? [] : HiddenRow(view, visit, stretch with { After = rows[^1].Entry }),
        ]);
    }

    /// <summary>Rows that the browser has had before, each named by its sequence number or its run.</summary>
    public ListPage Again(ReadingView view, ReadingSession visit, IEnumerable<string> rows) =>
        new([
            .. rows.SelectMany(row =>
                long.TryParse(row, CultureInfo.InvariantCulture, out var sequence)
                    ? store.FindAll([sequence]).Select(entry => CardOf(view, visit, entry) ?? new Row(entry))
                    : HiddenRow(view, visit, ListRange.Parse(row))
            ),
        ]);

    /// <summary>What "mark all read" covers: the threshold and above, with the rest of their stories.</summary>
    public IEnumerable<StatusEntry> Offered(ReadingView view, ReadingSession visit) =>
        List(
                view,
                view.Query with
                {
                    AckState = AckState.Unacked,
                    MinLevel = visit.Threshold,
                    UpTo = visit.UpTo,
                },
                int.MaxValue
            )
            .SelectMany(entry => Story(view, visit, entry));

    /// <summary>What the view holds of the query, be it a search or not.</summary>
    public IReadOnlyList<StatusEntry> List(ReadingView view, StatusQuery query, int count) =>
        view.Search is null ? store.List(query, count) : search.Find(view.Search, query, count);

    public int Count(ReadingView view, StatusQuery query) =>
        view.Search is null ? store.Count(query) : List(view, query, 1_000).Count;

    private static StatusQuery Below(ReadingView view, ReadingSession visit, ListRange stretch) =>
        visit.Part(view, stretch.Fresh) with
        {
            From = stretch.After,
            MinLevel = visit.Threshold == int.MinValue ? int.MaxValue : int.MinValue,
            MaxLevel = Math.Max(visit.Threshold, int.MinValue + 1) - 1,
        };

    private List<Row> Cards(ReadingView view, ReadingSession visit, StatusQuery query, ListRange stretch, int count)
    {
        var (rows, order, after) = (new List<Row>(), query.Order, stretch.After);
        while (rows.Count < count)
        {
            var wanted = count - rows.Count;
            List<StatusEntry> entries =
            [
                .. List(view, query with { From = after }, wanted + 1)
                    .Where(entry =>
                        (after is null || order(after, entry) < 0)
                        && (stretch.Before is null || order(entry, stretch.Before) < 0)
                    )
                    .Take(wanted),
            ];
            rows.AddRange(entries.Select(entry => CardOf(view, visit, entry)).OfType<Row>());
            if (entries.Count < wanted)
            {
                break;
            }

            after = entries[^1];
        }

        return rows;
    }

    /// <summary>Null if another status leads its story: one that is shown, just arrived, higher or longer, in that order.</summary>
    private Row? CardOf(ReadingView view, ReadingSession visit, StatusEntry entry)
    {
        List<StatusEntry> story =
        [
            .. Story(view, visit, entry)
                .OrderByDescending(told =>
                    (
                        told.Level >= visit.Threshold,
                        told.Sequence > visit.FreshSince,
                        told.Level,
                        told.ReadingSeconds,
                        -told.Sequence
                    )
                ),
        ];
        return story is [var leader, .. var others] && leader.Sequence == entry.Sequence
            ? new Row(entry) { Also = others }
            : null;
    }

    // Read and unread are kept apart, so that a card never hides an unread status behind a read one.
    private IEnumerable<StatusEntry> Story(ReadingView view, ReadingSession visit, StatusEntry entry) =>
        !view.IsTimeline
            ? [entry]
            : stories
                .Of(entry, view.Timelines.Select(timeline => timeline.Id))
                .Where(told =>
                    told.Sequence != entry.Sequence
                    && told.IsAcked == entry.IsAcked
                    && told.Sequence <= visit.UpTo
                    && (visit.ShowAcked || !(told.AckedAt < visit.OpenedAt))
                )
                .Append(entry);

    private IEnumerable<Row> HiddenRow(ReadingView view, ReadingSession visit, ListRange stretch)
    {
        var below = Below(view, visit, stretch);
        var hidden = visit.Threshold == int.MinValue ? 0 : store.Count(below, stretch.Before);
        hidden = hidden is > 0 and <= CountedExactly ? Cards(view, visit, below, stretch, hidden).Count : hidden;
        return hidden > 0 ? [new Row(null, stretch.ToString(), hidden)] : [];
    }
}
