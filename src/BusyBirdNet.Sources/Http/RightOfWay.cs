namespace BusyBirdNet.Sources.Http;

/// <summary>While pages are being served, fetched documents go on one at a time, so that reading them leaves most of a small machine to the pages.</summary>
public sealed class RightOfWay
{
    // Real time, as it is the processor that is shared.
    private const int BusyMilliseconds = 100;
    private const int GapMilliseconds = 25;

    private readonly Lock gate = new();
    private long busyUntil;
    private long nextTurn;

    public void NotePage() => Volatile.Write(ref busyUntil, Environment.TickCount64 + BusyMilliseconds);

    internal Task GiveWayAsync()
    {
        var now = Environment.TickCount64;
        lock (gate)
        {
            return now >= Volatile.Read(ref busyUntil)
                ? Task.CompletedTask
                : Task.Delay((int)((nextTurn = Math.Max(nextTurn, now) + GapMilliseconds) - now));
        }
    }
}
