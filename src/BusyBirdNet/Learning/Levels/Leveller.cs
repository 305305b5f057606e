using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Model;

namespace BusyBirdNet.Learning.Levels;

/// <summary>Writes learned levels into the store, and takes them back. It changes nothing else of a status.</summary>
internal sealed class Leveller(IStatusStore store, Reasons reasons)
{
    private const int BatchSize = 2_000;

    /// <summary>
    /// Gives each unread status the level that its appraisal calls for. A read one keeps what it had.
    /// </summary>
    /// <param name="appraisals">Of the pool's unread statuses and its sample, by sequence number.</param>
    /// <param name="rewordAll">Whether a status that keeps its level gets a new reason too.</param>
    public async Task ApplyAsync(
        StatusPool pool,
        Dictionary<long, Appraisal> appraisals,
        InterestModel? model,
        bool rewordAll
    )
    {
        if (pool.Unread.Count == 0)
        {
            return;
        }

        var unread = pool.Unread.Select(entry => appraisals[entry.Sequence]).ToList();
        var scale = new LevelScale([.. pool.Sample.Select(entry => appraisals[entry.Sequence])], unread);
        var changes = new Dictionary<long, LearnedLevel?>();
        var unmoved = new Dictionary<long, Appraisal>();
        foreach (var status in unread.Where(status => TakesLearnedLevel(status.Entry)))
        {
            var shift = scale.ShiftOf(status);
            var present = status.Entry.Ruling?.Learned;
            var staysPicked = Exploration.WasPicked(status.Entry) && status.Verdict == Verdict.None;
            var needsReason = shift != 0 && rewordAll;
            if (!staysPicked && (shift != (present?.Shift ?? 0) || needsReason))
            {
                var reason = shift == 0 ? null : reasons.For(status, shift, model);
                changes[status.Entry.Sequence] = reason is null ? null : new LearnedLevel(shift, reason);
            }

            if (shift == 0 && status.Verdict == Verdict.None)
            {
                unmoved[status.Entry.Sequence] = status;
            }
        }

        foreach (var pick in Exploration.Pick(pool, unmoved, model?.ExampleCount ?? 0))
        {
            changes[pick.Entry.Sequence] = Exploration.Level;
        }

        await WriteAsync(changes);
    }

    /// <summary>Gives a status, read or not, the level that the reader's verdict calls for.</summary>
    public Task ApplyAsync(long sequence, Verdict verdict)
    {
        var shift = LevelScale.ShiftFor(verdict) ?? 0;
        StatusEntry Apply(StatusEntry entry)
        {
            var raisedBy = shift > 0 ? Math.Max(shift, entry.Ruling?.Learned?.Shift ?? 0) : shift;
            return entry.WithLearned(new LearnedLevel(raisedBy, Reasons.For(verdict)));
        }

        return store.UpdateAsync(() => store.FindAll([sequence]), Apply);
    }

    /// <summary>Returns every status of the timeline to its level without learning.</summary>
    public async Task TakeBackAsync(int timelineId)
    {
        var query = new StatusQuery(timelineId);
        var entries = store.Arrived(query, after: 0, BatchSize);
        while (entries.Count > 0)
        {
            var moved = entries.Where(entry => entry.Ruling?.Learned is not null).ToList();
            await store.UpdateAsync(() => moved, entry => entry.WithLearned(null));
            entries = store.Arrived(query, entries[^1].Sequence, BatchSize);
        }
    }

    private static bool TakesLearnedLevel(StatusEntry entry) => entry.Ruling?.WasSetByRule != true;

    private async Task WriteAsync(Dictionary<long, LearnedLevel?> changes)
    {
        StatusEntry Apply(StatusEntry entry) => entry.IsAcked ? entry : entry.WithLearned(changes[entry.Sequence]);

        foreach (var batch in changes.Keys.Order().Chunk(BatchSize))
        {
            await store.UpdateAsync(() => store.FindAll(batch), Apply);
        }
    }
}
