namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// Makes version 7 UUIDs that rise strictly, so that statuses given an id within one second sort by arrival.
/// </summary>
internal static class RisingId
{
    // RFC 9562 lets the twelve bits after the milliseconds and the version serve as a counter.
    private const int CounterBits = 12;
    private const int VersionAndCounterHighByte = 6;
    private const int CounterLowByte = 7;
    private const int Version7 = 0x70;

    private static readonly Lock Sync = new();
    private static long lastStamp;

    public static Guid Next(DateTimeOffset now)
    {
        var stamp = NextStamp(now);
        var time = DateTimeOffset.FromUnixTimeMilliseconds(stamp >> CounterBits);
        var bytes = Guid.CreateVersion7(time).ToByteArray(bigEndian: true);
        bytes[VersionAndCounterHighByte] = (byte)(Version7 | ((stamp >> 8) & 0x0F));
        bytes[CounterLowByte] = (byte)stamp;
        return new Guid(bytes, bigEndian: true);
    }

    /// <summary>The milliseconds followed by the counter, as one number.</summary>
    private static long NextStamp(DateTimeOffset now)
    {
        lock (Sync)
        {
            lastStamp = Math.Max(lastStamp + 1, now.ToUnixTimeMilliseconds() << CounterBits);
            return lastStamp;
        }
    }
}
