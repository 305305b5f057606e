namespace BusyBirdNet.Core.Statuses;

/// <summary>Version 7 UUIDs that rise strictly, so that statuses given an id within one second sort by arrival.</summary>
internal static class RisingId
{
    private static readonly Lock Gate = new();
    private static long last;

    public static Guid Next(DateTimeOffset now)
    {
        // RFC 9562 lets the twelve bits after the milliseconds serve as a counter.
        long stamp;
        lock (Gate)
        {
            stamp = last = Math.Max(last + 1, now.ToUnixTimeMilliseconds() << 12);
        }

        var bytes = Guid.CreateVersion7(DateTimeOffset.FromUnixTimeMilliseconds(stamp >> 12))
            .ToByteArray(bigEndian: true);
        bytes[6] = (byte)(0x70 | ((stamp >> 8) & 0x0F));
        bytes[7] = (byte)stamp;
        return new Guid(bytes, bigEndian: true);
    }
}
