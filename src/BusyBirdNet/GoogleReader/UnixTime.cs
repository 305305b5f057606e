using System.Globalization;

namespace BusyBirdNet.GoogleReader;

/// <summary>A time as the protocol counts it.</summary>
internal readonly record struct UnixTime(long Microseconds)
{
    private const long MicrosecondsPerSecond = 1_000_000;

    public long Seconds => Microseconds / MicrosecondsPerSecond;

    public bool IsWholeSecond => Microseconds % MicrosecondsPerSecond == 0;

    public static UnixTime FromSeconds(long seconds) => new(seconds * MicrosecondsPerSecond);

    public static UnixTime Of(DateTimeOffset time) =>
        new((time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);

    public static UnixTime Later(UnixTime a, UnixTime b) => a.IsAfter(b) ? a : b;

    public bool IsAfter(UnixTime other) => Microseconds > other.Microseconds;

    /// <summary>The nearest time that lies within the given second.</summary>
    public UnixTime Within(long second)
    {
        var start = FromSeconds(second).Microseconds;
        return new UnixTime(Math.Clamp(Microseconds, start, start + MicrosecondsPerSecond - 1));
    }

    public override string ToString() => Microseconds.ToString(CultureInfo.InvariantCulture);
}
