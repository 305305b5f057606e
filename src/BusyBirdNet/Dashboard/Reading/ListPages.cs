using BusyBirdNet.Today;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Gives the pages of any view. Today's picks are one page, and the other views are listed by date.</summary>
internal sealed class ListPages(ReadingList list, TodayPlanner today)
{
    /// <inheritdoc cref="ReadingList.GetPage"/>
    public ListPage Get(ReadingView view, ReadingSession session, string? next = null)
    {
        if (view.ItemKey is { } key)
        {
            return list.Reload(view, session, [$"{key}"]);
        }

        if (view.TodayMinutes is not { } minutes)
        {
            return list.GetPage(view, session, next);
        }

        var picks = today.Plan(view.Timelines, minutes);
        return new ListPage(picks.ConvertAll(pick => list.CardLedBy(view, session, pick)));
    }
}
