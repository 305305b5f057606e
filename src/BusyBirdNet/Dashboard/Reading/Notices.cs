using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Learning;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Finds the arrivals that a page raises desktop notifications for.</summary>
internal sealed class Notices(IStatusStore store, ReadingList list, AlertQueries alerts)
{
    private const int MaxPerSync = 3;

    /// <param name="arrivals">What has arrived at the wanted level since the page was last told.</param>
    public async Task<List<Notice>> FindAsync(ReadingView view, StatusQuery arrivals, CancellationToken cancellation)
    {
        var found = new List<StatusEntry>();
        foreach (var timeline in view.Timelines)
        {
            var query = await alerts.OnceLevelledAsync(arrivals with { TimelineIds = [timeline.Id] }, cancellation);
            found.AddRange(list.List(view, query, MaxPerSync));
        }

        return [.. found.Take(MaxPerSync).Select(store.Load).OfType<Status>().Select(ToNotice)];
    }

    private static Notice ToNotice(Status status) =>
        new(status.Entry.Sequence, status.Entry.Author, Headline.Of(status));
}
