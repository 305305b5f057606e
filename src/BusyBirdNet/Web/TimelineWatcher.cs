using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Web;

/// <summary>Lets long polls wait for a timeline to change, at no cost while nothing does.</summary>
internal sealed class TimelineWatcher
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, HashSet<TaskCompletionSource>> waiting = [];
    private readonly Limits limits;
    private int count;

    public TimelineWatcher(IStatusStore store, TimelineCatalog timelines, Limits limits)
    {
        this.limits = limits;
        store.Changed += change => Wake(id => id == change.TimelineId);
        timelines.Changed += () => Wake(_ => true);
    }

    public int Waiting => Volatile.Read(ref count);

    /// <summary>As <see cref="UntilAsync"/>, for a long poll, of which only so many may wait.</summary>
    public async Task WaitAsync(IReadOnlyList<int> timelineIds, Func<bool> done, CancellationToken cancellation)
    {
        var mayWait = Interlocked.Increment(ref count) <= limits.WaitingPolls;
        try
        {
            await UntilAsync(
                timelineIds,
                () =>
                    done()
                    || (
                        mayWait
                            ? false
                            : throw Limits.Passed(
                                $"There are already {limits.WaitingPolls} polls waiting",
                                nameof(Limits.WaitingPolls),
                                Refusal.TooMany
                            )
                    ),
                cancellation
            );
        }
        finally
        {
            Interlocked.Decrement(ref count);
        }
    }

    /// <summary>Returns once <paramref name="done"/> holds, which is asked now and after each change.</summary>
    public async Task UntilAsync(IReadOnlyList<int> timelineIds, Func<bool> done, CancellationToken cancellation)
    {
        while (true)
        {
            // Listed before it looks, so a change that lands in between still wakes it.
            var signal = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            ForEach(timelineIds, signals => signals.Add(signal));
            try
            {
                if (done())
                {
                    return;
                }

                await signal.Task.WaitAsync(cancellation);
            }
            finally
            {
                ForEach(timelineIds, signals => signals.Remove(signal));
            }
        }
    }

    private void ForEach(IReadOnlyList<int> timelineIds, Action<HashSet<TaskCompletionSource>> action)
    {
        lock (gate)
        {
            foreach (var id in timelineIds)
            {
                action(waiting.TryGetValue(id, out var signals) ? signals : waiting[id] = []);
            }
        }
    }

    private void Wake(Func<int, bool> changed)
    {
        TaskCompletionSource[] signals;
        lock (gate)
        {
            signals = [.. waiting.Where(timeline => changed(timeline.Key)).SelectMany(timeline => timeline.Value)];
        }

        Array.ForEach(signals, signal => signal.TrySetResult());
    }
}
