using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.GoogleReader;

/// <summary>The exact times of the latest arrivals, of which an entry records only the second.</summary>
internal sealed class RecentCommits(IStatusStore store, TimeProvider clock)
{
    private const int Capacity = 256;

    private readonly Lock gate = new();
    private readonly Queue<(long After, long UpTo, UnixTime Time)> commits = new();
    private long lastSequence;

    public void Listen()
    {
        lastSequence = store.LastSequence;
        store.Changed += OnChanged;
    }

    public UnixTime? TimeOf(long sequence)
    {
        lock (gate)
        {
            foreach (var (after, upTo, time) in commits)
            {
                if (sequence <= upTo)
                {
                    return sequence > after ? time : null;
                }
            }

            return null;
        }
    }

    private void OnChanged(StatusChange change)
    {
        lock (gate)
        {
            var upTo = store.LastSequence;
            if (upTo == lastSequence)
            {
                return;
            }

            if (commits.Count == Capacity)
            {
                commits.Dequeue();
            }

            commits.Enqueue((lastSequence, upTo, UnixTime.Of(clock.GetUtcNow())));
            lastSequence = upTo;
        }
    }
}
