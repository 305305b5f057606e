namespace BusyBirdNet.Sources.Polling;

/// <summary>How long a source rests between polls.</summary>
internal static class PollTiming
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestFirstRetry = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan LongestJitter = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LoginRetry = TimeSpan.FromHours(6);
    private static readonly TimeSpan Reconnection = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestReconnection = TimeSpan.FromMinutes(5);

    /// <param name="fresh">How long the server said that its answer would hold.</param>
    /// <param name="chance">From 0 to 1. It keeps sources that were added together from staying together.</param>
    public static TimeSpan Rest(SourceSettings settings, SourceHealth health, TimeSpan fresh, double chance)
    {
        var (every, live) = (settings.Every, settings.ChosenStream?.IsLive == true);
        var (first, longest) = live
            ? (Reconnection, LongestReconnection)
            : (Min(every, LongestFirstRetry), Max(every, Hour));
        var rest =
            health.NeedsLogin ? LoginRetry
            : health.Failures > 0 ? Min(first * Math.Pow(2, Math.Min(health.Failures - 1, 24)), longest)
            : live ? Reconnection
            : Max(every, Min(fresh, Hour));
        return rest + (Min(rest / 10, LongestJitter) * chance);
    }

    private static TimeSpan Min(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Max(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
