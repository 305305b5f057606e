namespace BusyBirdNet.Learning.History;

/// <summary>Draws samples of statuses that are the same each time, and across restarts.</summary>
internal static class SequenceLottery
{
    /// <summary>A number above 0 and up to 1 that looks random. The mixing is SplitMix64's.</summary>
    public static double Draw(long sequence)
    {
        var bits = (ulong)sequence * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        bits ^= bits >> 31;
        return (bits + 1.0) / ulong.MaxValue;
    }
}
