using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Managing;

/// <summary>Moves or deletes what a source has stored in a timeline. Either can be cut off and run again.</summary>
internal sealed class SourceStatuses(IStatusStore store)
{
    private const int BatchSize = 200;

    /// <summary>Returns the number of statuses moved. Each is in the target before it leaves the origin.</summary>
    public async Task<int> MoveAsync(string sourceId, int originId, int targetId)
    {
        var moved = 0;
        foreach (var batch in ListOldestFirst(sourceId, originId).Chunk(BatchSize))
        {
            moved += await MoveBatchAsync(batch, originId, targetId);
        }

        return moved;
    }

    /// <summary>Returns the number of statuses deleted. Starred and pinned ones stay.</summary>
    public async Task<int> DeleteAsync(string sourceId, int timelineId)
    {
        var deleted = 0;
        foreach (var batch in ListOldestFirst(sourceId, timelineId).Chunk(BatchSize))
        {
            var ids = Reread(batch).Where(entry => !entry.IsKept).Select(entry => entry.Id);
            deleted += await store.DeleteAsync(timelineId, [.. ids]);
        }

        return deleted;
    }

    /// <summary>The entry with any ack, star, pin or opening that only the other one has.</summary>
    private static StatusEntry WithMarksOf(StatusEntry entry, StatusEntry other)
    {
        var acked = entry.IsAcked ? entry : other;
        var gained = other.Traits & (StatusTraits.Starred | StatusTraits.Opened);
        return entry with
        {
            AckedAt = acked.AckedAt,
            AckedOffsetMinutes = acked.AckedOffsetMinutes,
            Traits = entry.Traits | gained | (acked.Traits & StatusTraits.AckedInBulk),
            Pin = entry.Pin == PinColor.None ? other.Pin : entry.Pin,
        };
    }

    private IReadOnlyList<StatusEntry> ListOldestFirst(string sourceId, int timelineId)
    {
        var query = new StatusQuery(timelineId)
        {
            Source = SourceHash.Of(sourceId),
            ByDate = true,
            Reversed = true,
        };
        return store.List(query, int.MaxValue);
    }

    private IEnumerable<StatusEntry> Reread(StatusEntry[] entries) =>
        store.FindAll(entries.Select(entry => entry.Sequence));

    private async Task<int> MoveBatchAsync(StatusEntry[] batch, int originId, int targetId)
    {
        var statuses = Reread(batch).Select(store.Load).OfType<Status>();
        var copies = statuses.Select(status => status with { Entry = status.Entry with { TimelineId = targetId } });

        // A timeline that these statuses left earlier remembers them as deleted.
        await store.AddAsync([.. copies], reviveDeleted: true);

        // The target may have had some already, and the reader may have marked some since they were loaded.
        var ids = batch.Select(entry => entry.Id).ToList();
        var arrived = store.FindAll(targetId, ids).ToList();
        await store.UpdateAsync(() => arrived, entry => WithMarksOf(entry, store.Find(originId, entry.Id) ?? entry));

        // A timeline never takes back what it has trimmed, so such a status stays in the origin.
        return await store.DeleteAsync(originId, [.. arrived.Select(entry => entry.Id)]);
    }
}
