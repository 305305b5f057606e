namespace BusyBirdNet.Sources.Http;

/// <summary>
/// Gives pages priority over polls. While pages are being served, polls go on with their fetched documents one at a
/// time, so that parsing them leaves most of a small machine to the pages. An account's requests never wait for this.
/// </summary>
public sealed class RightOfWay
{
    private static readonly TimeSpan BusyAfterPage = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan GapBetweenPolls = TimeSpan.FromMilliseconds(25);

    private readonly TimeProvider clock;
    private readonly long startTimestamp;
    private readonly Lock stateLock = new();
    private long busyUntilTicks;
    private TimeSpan lastTurn;
    private int suspensions;

    /// <summary>Complete for as long as there are suspensions.</summary>
    private TaskCompletionSource suspended = CreateSignal();

    // This is real time and not the application's clock, as it is the processor that is shared.
    public RightOfWay()
        : this(TimeProvider.System) { }

    internal RightOfWay(TimeProvider clock)
    {
        this.clock = clock;
        startTimestamp = clock.GetTimestamp();
    }

    private TimeSpan Now => clock.GetElapsedTime(startTimestamp);

    /// <summary>Notes that a page is being served.</summary>
    public void NotePage() => Volatile.Write(ref busyUntilTicks, (Now + BusyAfterPage).Ticks);

    /// <summary>Waits for a poll's turn, if pages are being served.</summary>
    internal Task GiveWayAsync()
    {
        var now = Now;
        lock (stateLock)
        {
            if (now.Ticks >= Volatile.Read(ref busyUntilTicks) || suspensions > 0)
            {
                return Task.CompletedTask;
            }

            lastTurn = (lastTurn > now ? lastTurn : now) + GapBetweenPolls;
            return Task.WhenAny(Task.Delay(lastTurn - now, clock), suspended.Task);
        }
    }

    /// <summary>Lets the waiting polls go on, and holds up no others, until this task has ended.</summary>
    internal async Task SuspendDuringAsync(Task task)
    {
        lock (stateLock)
        {
            suspensions++;
            lastTurn = TimeSpan.Zero;
            suspended.TrySetResult();
        }

        try
        {
            await task;
        }
        finally
        {
            lock (stateLock)
            {
                suspensions--;
                if (suspensions == 0)
                {
                    suspended = CreateSignal();
                }
            }
        }
    }

    private static TaskCompletionSource CreateSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
