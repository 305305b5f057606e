using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Marks statuses read and unread.</summary>
public sealed class Acks(IStatusStore store, Retention retention, TimeProvider clock)
{
    public async Task<int> AckAsync(Timeline timeline, AckRequest request)
    {
        var now = clock.GetUtcNow();
        var namedIds = request.Ids?.ToHashSet() ?? [];
        var acked = await store.UpdateAsync(
            () => FindRequested(timeline.Id, request),
            entry => Ack(entry, now, inBulk: !namedIds.Contains(entry.Id))
        );
        await retention.ApplyAsync(timeline.Id);
        return acked.Count;
    }

    /// <summary>Acks for a reader who may yet undo it, so retention spares these statuses for a while.</summary>
    public Task<IReadOnlyList<StatusEntry>> AckUndoablyAsync(Func<IEnumerable<StatusEntry>> select) =>
        AckUndoablyAsync(select, inBulk: false);

    /// <param name="inBulk">Whether the reader marks them all at once, without having seen each.</param>
    public Task<IReadOnlyList<StatusEntry>> AckUndoablyAsync(Func<IEnumerable<StatusEntry>> select, bool inBulk)
    {
        List<StatusEntry> SelectAndProtect()
        {
            var entries = select().ToList();
            retention.SpareRecentAcks(entries.Select(entry => entry.TimelineId).Distinct());
            return entries;
        }

        var now = clock.GetUtcNow();
        return store.UpdateAsync(SelectAndProtect, entry => Ack(entry, now, inBulk));
    }

    public async Task<int> UnackAsync(Func<IEnumerable<StatusEntry>> select)
    {
        var unacked = await store.UpdateAsync(select, entry => entry.WithAck(null));
        return unacked.Count;
    }

    private static StatusEntry Ack(StatusEntry entry, DateTimeOffset now, bool inBulk)
    {
        if (entry.IsAcked)
        {
            return entry;
        }

        return inBulk ? entry.WithBulkAck(now) : entry.WithAck(now);
    }

    private IEnumerable<StatusEntry> FindRequested(int timelineId, AckRequest request)
    {
        var range = ListUnackedRange(timelineId, request);
        var named = store.FindAll(timelineId, request.Ids ?? []);
        return range.Concat(named).Where(entry => entry.TimelineId == timelineId && request.Admits(entry));
    }

    private IEnumerable<StatusEntry> ListUnackedRange(int timelineId, AckRequest request)
    {
        var unacked = request.ToQuery(timelineId);
        if (request.MaxId is not null)
        {
            var from = store.Find(timelineId, request.MaxId);
            return from is { IsAcked: false } ? store.List(unacked with { From = from }, int.MaxValue) : [];
        }

        if (request.Ids is not null)
        {
            return [];
        }

        return request.Among is null ? store.List(unacked, int.MaxValue) : store.FindAll(request.Among);
    }
}
