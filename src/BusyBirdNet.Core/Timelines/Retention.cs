using System.Collections.Concurrent;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Timelines;

/// <summary>Keeps each timeline's acked statuses within its <see cref="TimelineSettings.KeepAcked"/>.</summary>
public sealed class Retention(IStatusStore store, TimelineCatalog timelines, TimeProvider clock) : IDisposable
{
    /// <summary>How long an ack made in the dashboard can be undone with nothing trimmed.</summary>
    public static readonly TimeSpan UndoWindow = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<int, ITimer> postponed = new();
    private readonly Lock gate = new();

    public async Task ApplyAsync(int timelineId)
    {
        if (
            postponed.ContainsKey(timelineId)
            || timelines.Find(timelineId)?.Settings.KeepAcked is not (> 0 and var keep)
        )
        {
            return;
        }

        try
        {
            await store.TrimAsync(timelineId, keep);
        }
        catch (RefusedException)
        {
            // The write that led here is stored and must be answered as such. The next one trims again.
        }
    }

    public void Dispose()
    {
        foreach (var timer in postponed.Values)
        {
            timer.Dispose();
        }
    }

    internal void Postpone(IEnumerable<int> timelineIds)
    {
        lock (gate)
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
