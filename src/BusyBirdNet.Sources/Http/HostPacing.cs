using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace BusyBirdNet.Sources.Http;

/// <summary>
/// Spaces the requests to a host that has said that it gets too many. A host that never objects is never waited for.
/// The wait that a refusal names holds only for the source that got it, so the others go on at the slower pace.
/// </summary>
internal sealed class HostPacing(TimeProvider clock)
{
    private const double GapAfterAnswer = 0.97;

    private static readonly TimeSpan FirstGap = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan NegligibleGap = TimeSpan.FromMilliseconds(20);

    // Most limits count by the second, and the second of the refusal is used up.
    private static readonly TimeSpan PauseAfterRefusal = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Pace> hosts = new();
    private readonly long startTimestamp = clock.GetTimestamp();

    // Not the time of day, which can be set back.
    private TimeSpan Now => clock.GetElapsedTime(startTimestamp);

    /// <summary>Waits until the request may be sent, and returns the time of its turn.</summary>
    public async Task<TimeSpan> WaitForTurnAsync(FetchRequest request, CancellationToken cancellation)
    {
        if (PaceFor(request) is not { } pace)
        {
            return Now;
        }

        // Someone who is waiting for an answer does not stand behind every poll that is due.
        if (request.IsAwaited)
        {
            return await TakeTurnAsync(pace, request, cancellation);
        }

        await pace.Queue.WaitAsync(cancellation);
        try
        {
            return await TakeTurnAsync(pace, request, cancellation);
        }
        finally
        {
            pace.Queue.Release();
        }
    }

    /// <summary>Whether the host has objected since this turn was given, so that another must be waited for.</summary>
    public bool HasLapsed(FetchRequest request, TimeSpan turn) => PaceFor(request)?.WasRefusedAfter(turn) == true;

    public void Record(FetchRequest request, TimeSpan turn, FetchResponse response)
    {
        var host = request.Target.Server;
        if (response.IsRateLimited)
        {
            hosts.GetOrAdd(host, _ => new Pace()).SlowDown(request.Credentials.Origin, turn, Now);
        }
        else if (hosts.TryGetValue(host, out var pace) && pace.SpeedUp(request.Credentials.Origin) < NegligibleGap)
        {
            hosts.TryRemove(host, out _);
        }
    }

    private Pace? PaceFor(FetchRequest request) =>
        request.IsForAccount ? null : hosts.GetValueOrDefault(request.Target.Server);

    private async Task<TimeSpan> TakeTurnAsync(Pace pace, FetchRequest request, CancellationToken cancellation)
    {
        while (true)
        {
            var now = Now;
            if (pace.TryTakeTurn(request.Credentials.Origin, now, out var wait))
            {
                return now;
            }

            // Timers count whole milliseconds.
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds)), clock, cancellation);
        }
    }

    /// <summary>The pace of one host. A source is known here by its address.</summary>
    [SuppressMessage("Design", "CA1001", Justification = "Requests may still wait, and a semaphore holds no handle.")]
    private sealed class Pace
    {
        private readonly Lock sync = new();
        private readonly HashSet<Uri> refusedSources = [];
        private TimeSpan gap = FirstGap;
        private TimeSpan nextTurn;
        private TimeSpan? lastRefusal;
        private Uri? lastSource;

        public SemaphoreSlim Queue { get; } = new(1);

        public bool WasRefusedAfter(TimeSpan turn)
        {
            lock (sync)
            {
                return lastRefusal > turn;
            }
        }

        public bool TryTakeTurn(Uri source, TimeSpan now, out TimeSpan wait)
        {
            lock (sync)
            {
                // A source's own requests already follow one another, and obey the limits that they meet.
                wait = source == lastSource ? TimeSpan.Zero : nextTurn - now;
                if (wait > TimeSpan.Zero)
                {
                    return false;
                }

                lastSource = source;
                nextTurn = now + gap;
                return true;
            }
        }

        public void SlowDown(Uri source, TimeSpan turn, TimeSpan now)
        {
            lock (sync)
            {
                // A feed that is always refused, or a request that was already on its way, says nothing of the pace.
                var isNewlyRefused = refusedSources.Add(source);
                if (isNewlyRefused && turn >= lastRefusal)
                {
                    gap = TimeSpan.FromTicks(Math.Clamp(2 * gap.Ticks, FirstGap.Ticks, MaxGap.Ticks));
                }

                lastSource ??= source;
                lastRefusal = now;
                nextTurn = now + (gap > PauseAfterRefusal ? gap : PauseAfterRefusal);
            }
        }

        /// <summary>Returns the gap that is left.</summary>
        public TimeSpan SpeedUp(Uri source)
        {
            lock (sync)
            {
                refusedSources.Remove(source);
                gap *= GapAfterAnswer;
                return gap;
            }
        }
    }
}
