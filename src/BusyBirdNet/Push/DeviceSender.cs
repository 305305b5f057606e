using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Push;

/// <summary>
/// Notifies one device of what arrives. The store is the queue, and what is due is looked up anew just before each
/// attempt. So a restart loses nothing, and what has been read meanwhile is left out.
/// </summary>
internal sealed class DeviceSender(
    PushDevice initial,
    PushDevices devices,
    DueArrivals arrivals,
    PushDelivery delivery,
    IStatusStore store,
    TimeProvider clock
)
{
    // More than a few statuses come from an import or from first polls, which have longer gaps.
    private const int MaxSmallBurst = 5;
    private const int MaxBackoffExponent = 8;

    // A burst has ended when nothing has joined it for one of these gaps.
    private static readonly TimeSpan BurstGap = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LargeBurstGap = TimeSpan.FromSeconds(45);
    private static readonly TimeSpan MaxBurstLength = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan FirstBackoff = TimeSpan.FromSeconds(5);

    private readonly WakeSignal wake = new();
    private long sentUpTo = initial.SentUpTo;
    private int failures;

    /// <summary>The device as it is now. Its removal ends the run, as a cancellation does.</summary>
    private PushDevice Device => devices.Find(initial.Id) ?? throw new OperationCanceledException();

    /// <summary>Runs until it is cancelled or the device is removed.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        store.Changed += OnStatusChange;
        devices.Changed += wake.Set;
        try
        {
            while (true)
            {
                await WaitForArrivalAsync(cancellation);
                var pause = await TryNotifyAsync(cancellation);
                await Task.Delay(pause, clock, cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            // What was skipped must not be looked at again, as it may match by then.
            await TrySaveProgressAsync();
        }
        finally
        {
            store.Changed -= OnStatusChange;
            devices.Changed -= wake.Set;
        }
    }

    private void OnStatusChange(StatusChange change) => wake.Set();

    private async Task WaitForArrivalAsync(CancellationToken cancellation)
    {
        var views = Device.Report.Views;
        while (true)
        {
            var lastSequence = store.LastSequence;
            if (arrivals.MayHaveAny(Device, sentUpTo))
            {
                return;
            }

            sentUpTo = lastSequence;

            // After a crash, a view that was added must not bring what came before it.
            if (!views.SequenceEqual(Device.Report.Views))
            {
                views = Device.Report.Views;
                await TrySaveProgressAsync();
            }

            await wake.WaitAsync(Timeout.InfiniteTimeSpan, cancellation);
        }
    }

    /// <summary>Returns how long to pause before going on.</summary>
    private async Task<TimeSpan> TryNotifyAsync(CancellationToken cancellation)
    {
        try
        {
            await WaitOutQuietHoursAsync(cancellation);
            var burst = await WaitOutBurstAsync(cancellation);
            await devices.RemoveEndedAsync();
            var hasBecomeQuiet = Device.QuietUntil(clock.GetUtcNow()) is not null;
            return hasBecomeQuiet ? TimeSpan.Zero : await SendAsync(burst, cancellation);
        }
        catch (RefusedException)
        {
            return NextBackoff(atLeast: TimeSpan.Zero);
        }
    }

    private async Task WaitOutQuietHoursAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var now = clock.GetUtcNow();
            if (Device.QuietUntil(now) is not { } end)
            {
                return;
            }

            // Timers count whole milliseconds. A change of the hours or the zone ends the wait too.
            var wait = end - now + TimeSpan.FromMilliseconds(1);
            await using var alarm = clock.CreateTimer(_ => wake.Set(), null, wait, Timeout.InfiniteTimeSpan);
            await wake.WaitAsync(Timeout.InfiniteTimeSpan, cancellation);
        }
    }

    private async Task<Burst> WaitOutBurstAsync(CancellationToken cancellation)
    {
        var start = clock.GetTimestamp();
        var burst = await arrivals.FindAsync(Device, sentUpTo, cancellation);
        while (burst.Count > 0 && clock.GetElapsedTime(start) < MaxBurstLength)
        {
            await Task.Delay(burst.Count > MaxSmallBurst ? LargeBurstGap : BurstGap, clock, cancellation);
            var joined = await arrivals.FindAsync(Device, burst.UpTo, cancellation);
            burst = await arrivals.FindAsync(Device, sentUpTo, cancellation);
            if (joined.Count == 0)
            {
                break;
            }
        }

        return burst;
    }

    private async Task<TimeSpan> SendAsync(Burst burst, CancellationToken cancellation)
    {
        if (burst.Lead is not null)
        {
            if (store.Load(burst.Lead) is not { } lead)
            {
                // It has just been removed, so the next round finds another.
                return TimeSpan.Zero;
            }

            var result = await delivery.SendAsync(Device, lead, burst.Count, cancellation);
            if (result.Outcome is PushOutcome.Failed or PushOutcome.Expired)
            {
                return NextBackoff(atLeast: result.RetryAfter);
            }
        }

        failures = 0;
        sentUpTo = burst.UpTo;
        await TrySaveProgressAsync();
        return TimeSpan.Zero;
    }

    /// <summary>It doubles with each failure in a row, up to about twenty minutes.</summary>
    private TimeSpan NextBackoff(TimeSpan atLeast)
    {
        var backoff = FirstBackoff * Math.Pow(2, Math.Min(failures, MaxBackoffExponent));
        failures++;
        return backoff > atLeast ? backoff : atLeast;
    }

    private async Task TrySaveProgressAsync()
    {
        try
        {
            await devices.RecordProgressAsync(initial.Id, sentUpTo);
        }
        catch (RefusedException)
        {
            // The disk is full. The place is kept in memory, and stored with the next notification.
        }
    }
}
