using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <param name="Number">The change's place in the <see cref="ChangeLog"/>.</param>
/// <param name="Sequence">The status that changed.</param>
internal readonly record struct LoggedChange(long Number, long Sequence);

/// <param name="Next">The number to continue from.</param>
internal sealed record ChangeLogPage(List<LoggedChange> Changes, long Next);

/// <summary>
/// Numbers the latest acks, stars, level changes and edits. It is a ring buffer in memory, and a reader who has fallen
/// too far behind is told so.
/// </summary>
internal sealed class ChangeLog
{
    private const int Capacity = 100_000;

    private readonly Lock gate = new();
    private readonly List<(int TimelineId, long Sequence)> ring = [];
    private long count;

    public ChangeLog(IStatusStore store) => store.Changed += Append;

    /// <summary>Names this run of the server. A change's number means nothing in another run.</summary>
    public string Run { get; } = $"{Random.Shared.Next():x}";

    public long Count => Interlocked.Read(ref count);

    /// <summary>A timeline's changes from a number on. Null if they are no longer known.</summary>
    public ChangeLogPage? Read(int timelineId, long from, int maxChanges)
    {
        lock (gate)
        {
            var oldestKnown = Math.Max(0, count - Capacity);
            if (from < oldestKnown || from > count)
            {
                return null;
            }

            var changes = new List<LoggedChange>();
            var number = from;
            for (; number < count && changes.Count < maxChanges; number++)
            {
                var change = ring[SlotOf(number)];
                if (change.TimelineId == timelineId)
                {
                    changes.Add(new LoggedChange(number, change.Sequence));
                }
            }

            return new ChangeLogPage(changes, number);
        }
    }

    private static int SlotOf(long number) => (int)(number % Capacity);

    private void Append(StatusChange change)
    {
        lock (gate)
        {
            foreach (var sequence in change.Altered)
            {
                if (ring.Count < Capacity)
                {
                    ring.Add(default);
                }

                ring[SlotOf(count)] = (change.TimelineId, sequence);
                count++;
            }
        }
    }
}
