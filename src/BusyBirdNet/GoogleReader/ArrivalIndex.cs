using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.GoogleReader;

/// <summary>
/// Finds the sequence number from which on statuses may have arrived since a time. Times of arrival do not simply rise
/// with it, as a moved status keeps its time and a clock can be set back. It is built at an app's first request.
/// </summary>
internal sealed class ArrivalIndex(
    IStatusStore store,
    TimelineCatalog timelines,
    RiseLog rises,
    RecentCommits commits,
    TimeProvider clock
)
{
    private const int BatchSize = 2_000;
    private const int SequencesPerMark = 64;

    private readonly Lock gate = new();

    // Before a mark's sequence number, no status has a time of arrival later than the mark's.
    private readonly List<long> markSequences = [0];
    private readonly List<long> markSeconds = [long.MinValue];
    private long indexedUpTo;
    private long latestSecond = long.MinValue;
    private UnixTime previousUpdate;

    /// <summary>Takes in what has arrived since the last call.</summary>
    public void Update()
    {
        lock (gate)
        {
            var now = UnixTime.Of(clock.GetUtcNow());
            var last = store.LastSequence;
            var query = new StatusQuery([.. timelines.All.Select(timeline => timeline.Id)]) { UpTo = last };
            while (indexedUpTo < last)
            {
                var batch = store.Arrived(query, indexedUpTo, BatchSize);
                Add(batch);
                indexedUpTo = batch.Count < BatchSize ? last : batch[^1].Sequence;
            }

            previousUpdate = now;
        }
    }

    /// <summary>Every status up to the returned sequence number arrived before this Unix second.</summary>
    public long LastSequenceBefore(long second)
    {
        lock (gate)
        {
            if (latestSecond < second)
            {
                return indexedUpTo;
            }

            var found = markSeconds.BinarySearch(second - 1);
            return markSequences[found >= 0 ? found : ~found - 1] - 1;
        }
    }

    private void Add(IReadOnlyList<StatusEntry> batch)
    {
        foreach (var entry in batch)
        {
            if (entry.ArrivedAt > latestSecond)
            {
                Mark(entry.Sequence);
                latestSecond = entry.ArrivedAt;
            }
        }

        // A status is dated before it is stored. An app that synced in between asks next for a later time.
        var missed = batch.Where(entry => !entry.IsAcked && entry.ArrivedAt < previousUpdate.Seconds);
        rises.Add([.. missed.Select(ToLateArrival)]);
    }

    private Rise ToLateArrival(StatusEntry entry)
    {
        var storedAt = UnixTime.Later(previousUpdate, commits.TimeOf(entry.Sequence) ?? default);
        return new Rise(entry.Sequence, int.MinValue, storedAt.Microseconds);
    }

    private void Mark(long sequence)
    {
        if (sequence - markSequences[^1] >= SequencesPerMark && latestSecond > markSeconds[^1])
        {
            markSequences.Add(sequence);
            markSeconds.Add(latestSecond);
        }
    }
}
