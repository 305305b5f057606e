using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Timelines;

/// <summary>Keeps each timeline's acked statuses within its <see cref="TimelineSettings.KeepAcked"/>.</summary>
public sealed class Retention(IStatusStore store, TimelineCatalog timelines, TimeProvider clock) : IDisposable
{
    /// <summary>How long a status that was acked in the dashboard is spared, so that the ack can be undone.</summary>
    public static readonly TimeSpan UndoWindow = TimeSpan.FromMinutes(10);

    // The timelines that have had an ack that can still be undone.
    private readonly Dictionary<int, UndoPeriod> undoPeriods = [];
    private readonly Lock sync = new();

    /// <summary>
    /// Raised with a timeline's id before anything is trimmed from it, for whatever still needs them.
    /// </summary>
    public event Action<int>? Trimming;

    /// <summary>Trims the timeline, unless it keeps everything. An ack that can still be undone is spared.</summary>
    public async Task ApplyAsync(int timelineId)
    {
        var keep = timelines.Find(timelineId)?.Settings.KeepAcked ?? 0;
        if (keep <= 0)
        {
            return;
        }

        var now = clock.GetUtcNow();
        var ackedBefore = IsInUndoPeriod(timelineId) ? (now - UndoWindow).ToUnixTimeSeconds() : long.MaxValue;
        try
        {
            Trimming?.Invoke(timelineId);
            await store.TrimAsync(timelineId, keep, ackedBefore, now);
        }
        catch (RefusedException)
        {
            // The write that led here is already stored, so it must still succeed. The next write trims again.
        }
    }

    public void Dispose()
    {
        lock (sync)
        {
            foreach (var period in undoPeriods.Values)
            {
                period.Timer.Dispose();
            }
        }
    }

    /// <summary>
    /// From now on, trims nothing from these timelines that was acked within the <see cref="UndoWindow"/>.
    /// </summary>
    internal void SpareRecentAcks(IEnumerable<int> timelineIds)
    {
        lock (sync)
        {
            foreach (var id in timelineIds)
            {
                if (undoPeriods.TryGetValue(id, out var period))
                {
                    undoPeriods[id] = period with { HasNewAcks = true };
                }
                else
                {
                    var timer = clock.CreateTimer(_ => EndWindow(id), null, UndoWindow, UndoWindow);
                    undoPeriods[id] = new UndoPeriod(timer);
                }
            }
        }
    }

    private bool IsInUndoPeriod(int timelineId)
    {
        lock (sync)
        {
            return undoPeriods.ContainsKey(timelineId);
        }
    }

    // A reader who keeps acking keeps the period going, and older acks are trimmed at the end of each window.
    private void EndWindow(int timelineId)
    {
        lock (sync)
        {
            if (undoPeriods.Remove(timelineId, out var period) && period.HasNewAcks)
            {
                undoPeriods[timelineId] = period with { HasNewAcks = false };
            }
            else
            {
                period?.Timer.Dispose();
            }
        }

        _ = ApplyAsync(timelineId);
    }

    /// <param name="HasNewAcks">Whether there has been an ack since the timer's present window began.</param>
    private sealed record UndoPeriod(ITimer Timer, bool HasNewAcks = false);
}
