using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Web;

/// <summary>Lets requests wait for a timeline to change, at no cost while nothing does.</summary>
internal sealed class TimelineWatcher
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, HashSet<TaskCompletionSource>> signalsByTimeline = [];
    private readonly Limits limits;
    private int waitingPolls;

    public TimelineWatcher(IStatusStore store, TimelineCatalog timelines, Limits limits)
    {
        this.limits = limits;
        store.Changed += change => Wake(timelineId => timelineId == change.TimelineId);
        timelines.Changed += () => Wake(_ => true);
    }

    /// <summary>The number of long polls that are waiting.</summary>
    public int Waiting => Volatile.Read(ref waitingPolls);

    /// <summary>As <see cref="UntilAsync"/>, but refuses to wait if too many long polls already do.</summary>
    public async Task WaitAsync(IReadOnlyList<int> timelineIds, Func<bool> isDone, CancellationToken cancellation)
    {
        var waiting = Interlocked.Increment(ref waitingPolls);
        try
        {
            if (waiting <= limits.WaitingPolls)
            {
                await UntilAsync(timelineIds, isDone, cancellation);
            }
            else if (!isDone())
            {
                var problem = $"There are already {limits.WaitingPolls} polls waiting";
                throw Limits.Passed(problem, nameof(Limits.WaitingPolls), Refusal.TooMany);
            }
        }
        finally
        {
            Interlocked.Decrement(ref waitingPolls);
        }
    }

    /// <summary>Returns once <paramref name="isDone"/> is true. It is called now and after each change.</summary>
    public async Task UntilAsync(IReadOnlyList<int> timelineIds, Func<bool> isDone, CancellationToken cancellation)
    {
        while (true)
        {
            // Subscribe before checking, so that a change between the two is not missed.
            var signal = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Subscribe(timelineIds, signal);
            try
            {
                if (isDone())
                {
                    return;
                }

                await signal.Task.WaitAsync(cancellation);
            }
            finally
            {
                Unsubscribe(timelineIds, signal);
            }
        }
    }

    private void Subscribe(IReadOnlyList<int> timelineIds, TaskCompletionSource signal)
    {
        lock (gate)
        {
            foreach (var id in timelineIds)
            {
                if (!signalsByTimeline.TryGetValue(id, out var signals))
                {
                    signals = [];
                    signalsByTimeline[id] = signals;
                }

                signals.Add(signal);
            }
        }
    }

    private void Unsubscribe(IReadOnlyList<int> timelineIds, TaskCompletionSource signal)
    {
        lock (gate)
        {
            foreach (var id in timelineIds)
            {
                signalsByTimeline[id].Remove(signal);
            }
        }
    }

    private void Wake(Func<int, bool> hasChanged)
    {
        TaskCompletionSource[] signals;
        lock (gate)
        {
            signals = [.. signalsByTimeline.Where(pair => hasChanged(pair.Key)).SelectMany(pair => pair.Value)];
        }

        foreach (var signal in signals)
        {
            signal.TrySetResult();
        }
    }
}
