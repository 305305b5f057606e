using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// Which statuses to ack: those in <paramref name="Ids"/>, and those from <paramref name="MaxId"/> down. With neither,
/// all are acked.
/// </summary>
public sealed record AckRequest(IReadOnlyList<string>? Ids = null, string? MaxId = null, int MinLevel = int.MinValue);

/// <summary>Marks statuses read and unread.</summary>
public sealed class Acks(IStatusStore store, Retention retention, TimeProvider clock)
{
    public async Task<int> AckAsync(Timeline timeline, AckRequest request)
    {
        var acked = await AckAsync(() => FindRequested(timeline.Id, request));
        await retention.ApplyAsync(timeline.Id);
        return acked.Count;
    }

    /// <summary>Acks for a reader who may yet undo it, so retention is postponed.</summary>
    public Task<IReadOnlyList<StatusEntry>> AckUndoablyAsync(Func<IEnumerable<StatusEntry>> select) =>
        AckAsync(() =>
        {
            var entries = select().ToList();
            retention.Postpone(entries.Select(entry => entry.TimelineId).Distinct());
            return entries;
        });

    public async Task<int> UnackAsync(Func<IEnumerable<StatusEntry>> select)
    {
        var unacked = await store.UpdateAsync(select, entry => entry.WithAck(null));
        return unacked.Count;
    }

    private Task<IReadOnlyList<StatusEntry>> AckAsync(Func<IEnumerable<StatusEntry>> select)
    {
        var now = clock.GetUtcNow();
        return store.UpdateAsync(select, entry => entry.IsAcked ? entry : entry.WithAck(now));
    }

    private IEnumerable<StatusEntry> FindRequested(int timelineId, AckRequest request)
    {
        var range = ListUnackedRange(timelineId, request);
        var named = store.FindAll(timelineId, request.Ids ?? []).Where(entry => entry.Level >= request.MinLevel);
        return range.Concat(named);
    }

    private IReadOnlyList<StatusEntry> ListUnackedRange(int timelineId, AckRequest request)
    {
        var unacked = new StatusQuery(timelineId) { AckState = AckState.Unacked, MinLevel = request.MinLevel };
        if (request.MaxId is null)
        {
            var acksAll = request.Ids is null;
            return acksAll ? store.List(unacked, int.MaxValue) : [];
        }

        var from = store.Find(timelineId, request.MaxId);
        if (from is null || from.IsAcked)
        {
            return [];
        }

        return store.List(unacked with { From = from }, int.MaxValue);
    }
}
