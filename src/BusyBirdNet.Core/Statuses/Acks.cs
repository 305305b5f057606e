using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Which statuses to ack: those named, and those from <paramref name="MaxId"/> down. With neither, all.</summary>
public sealed record AckRequest(IReadOnlyList<string>? Ids = null, string? MaxId = null, int MinLevel = int.MinValue);

/// <summary>Marks statuses read and unread.</summary>
public sealed class Acks(IStatusStore store, Retention retention, TimeProvider clock)
{
    public async Task<int> AckAsync(Timeline timeline, AckRequest request)
    {
        var acked = await AckAsync(() => Select(timeline.Id, request));
        await retention.ApplyAsync(timeline.Id);
        return acked.Count;
    }

    /// <summary>Acks for a reader who may yet undo it, so retention waits.</summary>
    public Task<IReadOnlyList<StatusEntry>> AckUndoablyAsync(Func<IEnumerable<StatusEntry>> select) =>
        AckAsync(() =>
        {
            var entries = select().ToList();
            retention.Postpone(entries.Select(entry => entry.TimelineId).Distinct());
            return entries;
        });

    public async Task<int> UnackAsync(Func<IEnumerable<StatusEntry>> select) =>
        (await store.UpdateAsync(select, entry => entry.WithAck(null))).Count;

    private Task<IReadOnlyList<StatusEntry>> AckAsync(Func<IEnumerable<StatusEntry>> select)
    {
        var now = clock.GetUtcNow();
        return store.UpdateAsync(select, entry => entry.IsAcked ? entry : entry.WithAck(now));
    }

    private IEnumerable<StatusEntry> Select(int timelineId, AckRequest request)
    {
        var from = request.MaxId is null ? null : store.Find(timelineId, request.MaxId);
        var range =
            request is { Ids: null, MaxId: null } || from is { IsAcked: false }
                ? store.List(
                    new StatusQuery(timelineId)
                    {
                        AckState = AckState.Unacked,
                        MinLevel = request.MinLevel,
                        From = from,
                    },
                    int.MaxValue
                )
                : [];
        return range.Concat(
            store.FindAll(timelineId, request.Ids ?? []).Where(entry => entry.Level >= request.MinLevel)
        );
    }
}
