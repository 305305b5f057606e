using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Works out the delay between one poll of a source and the next.</summary>
internal static class PollTiming
{
    private const int MaxDoublings = 24;
    private const int MaxPromptRetries = 3;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly TimeSpan MaxFirstRetry = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan MaxJitter = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LoginRetry = TimeSpan.FromHours(6);
    private static readonly TimeSpan GoneRetry = TimeSpan.FromDays(1);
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

    /// <summary>Puts a poll off, by up to a day, for a document that asks to be read less often.</summary>
    public static DateTimeOffset PutOff(DateTimeOffset due, DateTimeOffset now, TimeSpan requestedInterval) =>
        now + Max(due - now, Min(requestedInterval, RateLimitHeaders.MaxWait));

    /// <summary>No poll is ever put off for longer than this.</summary>
    public static TimeSpan LongestDelay(SourceSettings settings) =>
        Max(settings.Every, Max(GoneRetry, RateLimitHeaders.MaxWait)) + MaxJitter;

    private static TimeSpan DelayWithoutJitter(SourceSettings settings, SourceHealth health, TimeSpan freshFor)
    {
        if (health.NeedsLogin)
        {
            return LoginRetry;
        }

        if (health.Gone)
        {
            return Max(settings.Every, GoneRetry);
        }

        var isLive = settings.ChosenStream?.IsLive == true;
        if (health.Failures > 0)
        {
            var firstRetry = isLive ? ReconnectDelay : Min(settings.Every, MaxFirstRetry);
            var maxRetry = isLive ? MaxReconnectDelay : Max(settings.Every, Hour);
            var doublings = Math.Min(health.Failures - 1, MaxDoublings);
            var backoff = Min(firstRetry * Math.Pow(2, doublings), maxRetry);

            // A server that names a time to come back is taken at its word, until it has refused several times.
            var askedWait = health.Failures <= MaxPromptRetries ? health.WaitUntil - health.LastAttempt : null;
            return Min(backoff, askedWait ?? backoff);
        }

        return isLive ? ReconnectDelay : Max(settings.Every, Min(freshFor, Hour));
    }

    private static TimeSpan Min(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Max(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
