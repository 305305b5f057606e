namespace BusyBirdNet.Sources.Polling;

/// <summary>Works out the delay between one poll of a source and the next.</summary>
internal static class PollTiming
{
    private const int MaxDoublings = 24;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly TimeSpan MaxFirstRetry = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan MaxJitter = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LoginRetry = TimeSpan.FromHours(6);
    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan MaxReconnectDelay = TimeSpan.FromMinutes(5);

    /// <param name="freshFor">How long the server said that its answer would stay the same.</param>
    /// <param name="jitter">From 0 to 1. It keeps sources that were added together from staying together.</param>
    public static TimeSpan DelayBeforeNextPoll(
        SourceSettings settings,
        SourceHealth health,
        TimeSpan freshFor,
        double jitter
    )
    {
        var delay = DelayWithoutJitter(settings, health, freshFor);
        return delay + (Min(delay / 10, MaxJitter) * jitter);
    }

    private static TimeSpan DelayWithoutJitter(SourceSettings settings, SourceHealth health, TimeSpan freshFor)
    {
        if (health.NeedsLogin)
        {
            return LoginRetry;
        }

        var isLive = settings.ChosenStream?.IsLive == true;
        if (health.Failures > 0)
        {
            var firstRetry = isLive ? ReconnectDelay : Min(settings.Every, MaxFirstRetry);
            var maxRetry = isLive ? MaxReconnectDelay : Max(settings.Every, Hour);
            var doublings = Math.Min(health.Failures - 1, MaxDoublings);
            return Min(firstRetry * Math.Pow(2, doublings), maxRetry);
        }

        return isLive ? ReconnectDelay : Max(settings.Every, Min(freshFor, Hour));
    }

    private static TimeSpan Min(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Max(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
