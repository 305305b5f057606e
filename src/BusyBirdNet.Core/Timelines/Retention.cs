using System.Collections.Concurrent;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Timelines;

/// <summary>Keeps each timeline's acked statuses within its <see cref="TimelineSettings.KeepAcked"/>.</summary>
public sealed class Retention(IStatusStore store, TimelineCatalog timelines, TimeProvider clock) : IDisposable
{
    /// <summary>How long an ack made in the dashboard can be undone with nothing trimmed.</summary>
    public static readonly TimeSpan UndoWindow = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<int, ITimer> postponed = new();
    private readonly Lock sync = new();

    /// <summary>Trims the timeline, unless that is postponed or the timeline keeps everything.</summary>
    public async Task ApplyAsync(int timelineId)
    {
        if (postponed.ContainsKey(timelineId))
        {
            return;
        }

        var keep = timelines.Find(timelineId)?.Settings.KeepAcked ?? 0;
        if (keep <= 0)
        {
            return;
        }

        try
        {
            await store.TrimAsync(timelineId, keep);
        }
        catch (RefusedException)
        {
            // The write that led here is already stored, so it must still succeed. The next write trims again.
        }
    }

    public void Dispose()
    {
        foreach (var timer in postponed.Values)
        {
            timer.Dispose();
        }
    }

    /// <summary>Trims nothing from these timelines until the <see cref="UndoWindow"/> has passed.</summary>
    internal void Postpone(IEnumerable<int> timelineIds)
    {
        lock (sync)
        {
            foreach (var id in timelineIds)
            {
                postponed.GetValueOrDefault(id)?.Dispose();
                postponed[id] = clock.CreateTimer(_ => Resume(id), null, UndoWindow, Timeout.InfiniteTimeSpan);
            }
        }
    }

    private void Resume(int timelineId)
    {
        postponed.TryRemove(timelineId, out var timer);
        timer?.Dispose();
        _ = ApplyAsync(timelineId);
    }
}
