using System.Diagnostics;
using System.Threading.Channels;

namespace BusyBirdNet.Core;

/// <summary>Wakes one background worker. Any number of calls while it is busy wake it once.</summary>
public sealed class WakeSignal
{
    private static readonly TimeSpan QuietPeriod = TimeSpan.FromMilliseconds(250);

    private readonly Channel<bool> calls = Channel.CreateBounded<bool>(capacity: 1);

    /// <summary>It neither blocks nor throws.</summary>
    public void Set() => calls.Writer.TryWrite(true);

    /// <summary>Waits for a call, or until the time is up.</summary>
    public async Task WaitAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limited.CancelAfter(timeout);
        Task call = calls.Reader.ReadAsync(limited.Token).AsTask();
        await call.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>
    /// Lets a burst of calls end, so that the worker does not compete with the writes that make them.
    /// </summary>
    public async Task WaitForQuietAsync(TimeSpan maxWait, CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        do
        {
            await Task.Delay(QuietPeriod, cancellation);
        } while (calls.Reader.TryRead(out _) && Stopwatch.GetElapsedTime(start) < maxWait);
    }
}
