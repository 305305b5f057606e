namespace BusyBirdNet.Sources.Polling;

/// <summary>Mends the times of a source that were noted while the clock was ahead of where it is now.</summary>
internal static class ClockCorrection
{
    // A clock that is kept in time steps back a little now and then, which delays a poll by no more than that.
    private static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(2);

    /// <summary>Returns null if the source's times are plausible.</summary>
    public static TrackedSource? Apply(TrackedSource tracked, DateTimeOffset now)
    {
        var health = tracked.Source.Health;
        var latestPlausible = now + Tolerance;
        if (health.LastAttempt > latestPlausible)
        {
            return tracked.WithHealth(AsIfJustPolled(health, now)).DueAt(now);
        }

        // A source that has never been polled is due from the moment at which it was added.
        var longestDelay = health.LastAttempt is null
            ? TimeSpan.Zero
            : PollTiming.LongestDelay(tracked.Source.Settings);
        var latestDue = latestPlausible + longestDelay;
        if (health.NextPoll > latestDue || health.WaitUntil > latestDue)
        {
            return tracked.WithHealth(health with { WaitUntil = null }).DueAt(now);
        }

        return null;
    }

    /// <summary>A wait that the server asked for starts again, as it is unknown how much has passed.</summary>
    private static SourceHealth AsIfJustPolled(SourceHealth health, DateTimeOffset now)
    {
        DateTimeOffset? NotAfterNow(DateTimeOffset? time) => time > now ? now : time;

        var askedWait = health.WaitUntil - health.LastAttempt;
        return health with
        {
            LastAttempt = now,
            LastSuccess = NotAfterNow(health.LastSuccess),
            FailingSince = NotAfterNow(health.FailingSince),
            WaitUntil = askedWait <= Http.RateLimitHeaders.MaxWait ? now + askedWait : null,
            Gap = health.Gap?.At > now ? health.Gap with { At = now } : health.Gap,
        };
    }
}
