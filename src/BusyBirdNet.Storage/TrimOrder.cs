using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>
/// The order in which retention removes a timeline's statuses: those read longest ago first. An ack that is dated in
/// the future comes from a wrong clock, and must not outlast what has just been read.
/// </summary>
/// <param name="now">Unix seconds.</param>
internal sealed class TrimOrder(StatusIndex index, int timelineId, long now)
{
    // Allows for acks that are made while the trimming runs.
    private const long ToleranceSeconds = 60;
    private const long DaySeconds = 24 * 60 * 60;

    public List<StatusEntry> ListFirst(int count, long ackedBefore)
    {
        var earliestFirst = new StatusQuery(timelineId) { AckState = AckState.Acked, Reversed = true };
        var futureStart = StatusEntry.DateBoundary(DateTimeOffset.MinValue) with { AckedAt = now + ToleranceSeconds };
        var future = ListTrimmable(earliestFirst with { From = futureStart }, count).Where(IsAckedInFuture);
        var past = ListTrimmable(earliestFirst, count).Where(entry => !IsAckedInFuture(entry));

        // The sort is stable, so at equal times an ack of the future goes first.
        var candidates = future.Concat(past).OrderBy(LikelyAckTime).Take(count);
        return [.. candidates.Where(entry => LikelyAckTime(entry) < ackedBefore)];
    }

    private List<StatusEntry> ListTrimmable(StatusQuery query, int count) =>
        index.List(query, count, bucket => !bucket.Kept);

    private bool IsAckedInFuture(StatusEntry entry) => entry.AckedAt >= now + ToleranceSeconds;

    private long LikelyAckTime(StatusEntry entry)
    {
        if (!IsAckedInFuture(entry))
        {
            return entry.AckedAt;
        }

        // If the arrival is in the future too, it was this machine's clock that was wrong, and neither time helps.
        return entry.ArrivedAt <= now ? entry.ArrivedAt : now - DaySeconds;
    }
}
