using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.BusyBird;

/// <summary>
/// One poll of another instance. BusyBird's API lists by date and by ack, never by arrival, so three passes make up
/// for that: the newest unacked statuses, the latest acked ones, and a slow sweep for those dated in the past.
/// </summary>
internal sealed class BusyBirdReader(Poll poll, BusyBirdMapper mapper, string title, CancellationToken cancellation)
{
    private const string StartSlot = "start";
    private const string SweepSlot = "sweep";
    private const int PageSize = 100;
    private const int SweepPagesPerPoll = 5;

    private Start? start = poll.ReadCursor<Start>(StartSlot);
    private StreamPage? newestUnackedPage;

    public async Task ReadAsync()
    {
        var isFirstPoll = start is null;

        var unacked = new CatchUp(poll, title, ReadUnackedPageAsync) { Slot = "unacked", ReportsGaps = false };
        await unacked.RunAsync(cancellation);

        var acked = new CatchUp(poll, title, maxId => ReadPageAsync("acked", maxId)) { Slot = "acked" };
        await acked.RunAsync(cancellation);

        if (!isFirstPoll && newestUnackedPage is not null)
        {
            await SweepAsync(newestUnackedPage);
        }
    }

    // The sweep ends on reaching statuses that were old at the first poll.
    private static string? NextSweepId(StreamPage page) =>
        page.Statuses is [.., { State: ListedState.Withheld }] ? null : page.Next;

    // If the status that marks the sweep's place is acked, the next page is empty and the sweep starts over.
    private async Task SweepAsync(StreamPage newestPage)
    {
        var maxId = poll.ReadCursor<string>(SweepSlot) ?? NextSweepId(newestPage);
        for (var pages = 0; maxId is not null && pages < SweepPagesPerPoll && !poll.Web.MustWait; pages++)
        {
            var page = await ReadPageAsync("unacked", maxId);
            maxId = NextSweepId(page);
            poll.WriteCursor(SweepSlot, maxId);
            await poll.StoreAsync(new Listing(null, page.Statuses), cancellation);
        }
    }

    private async Task<StreamPage> ReadUnackedPageAsync(string? maxId)
    {
        var page = await ReadPageAsync("unacked", maxId);
        if (maxId is null)
        {
            newestUnackedPage = page;
        }

        return page;
    }

    private async Task<StreamPage> ReadPageAsync(string ackState, string? maxId)
    {
        var target = poll.Settings.HomeTarget.At(
            "statuses.json",
            ("ack_state", ackState),
            ("count", $"{PageSize}"),
            ("max_id", maxId)
        );
        var reply = await poll.GetJsonAsync(target, cancellation);
        var statuses = reply
            .Field("statuses")
            .Posts("BusyBird")
            .Where(status => status.Field("id").AsId() is not null)
            .ToList();

        if (start is null)
        {
            var hasBacklog = statuses.Count > CatchUp.FirstPollCount;
            start = new Start(hasBacklog ? statuses[CatchUp.FirstPollCount - 1].Time("created_at") : null);
        }

        poll.WriteCursor(StartSlot, start);

        var listed = statuses.ConvertAll(status => mapper.ToListedStatus(status, start.Floor));
        var nextMaxId = statuses.Count < PageSize ? null : statuses[^1].Field("id").AsId();
        return new StreamPage(listed, nextMaxId);
    }

    /// <summary>What the first poll found. It is stored in the cursor.</summary>
    /// <param name="Floor">Statuses dated before this were old at the first poll.</param>
    private sealed record Start(DateTimeOffset? Floor);
}
