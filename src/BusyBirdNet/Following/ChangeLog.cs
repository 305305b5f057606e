using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <summary>The latest acks, stars, level changes and edits, numbered. It lives in memory; a reader who misses some is told so.</summary>
internal sealed class ChangeLog
{
    private const int Capacity = 100_000;

    private readonly Lock gate = new();
    private readonly List<(int TimelineId, long Sequence)> ring = [];
    private long count;

    public ChangeLog(IStatusStore store) =>
        store.Changed += change =>
        {
            lock (gate)
            {
                foreach (var sequence in change.Altered)
                {
                    if (ring.Count < Capacity)
                    {
                        ring.Add(default);
                    }

                    ring[(int)(count++ % Capacity)] = (change.TimelineId, sequence);
                }
            }
        };

    /// <summary>Numbers mean something only within one run of the server.</summary>
    public string Run { get; } = $"{Random.Shared.Next():x}";

    public long Count => Interlocked.Read(ref count);

    /// <summary>A timeline's changes from a number on, and the number after the last one looked at; null if they are no longer known.</summary>
    public (List<(long Number, long Sequence)> Changes, long Next)? Read(int timelineId, long from, int most)
    {
        lock (gate)
        {
            if (from < Math.Max(0, count - Capacity) || from > count)
            {
                return null;
            }

            var changes = new List<(long, long)>();
            for (; from < count && changes.Count < most; from++)
            {
                changes.AddRange(
                    ring[(int)(from % Capacity)] is var change && change.TimelineId == timelineId
                        ? [(from, change.Sequence)]
                        : []
                );
            }

            return (changes, from);
        }
    }
}
