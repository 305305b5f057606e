using System.Globalization;
using System.Net.Http.Headers;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Sources.Http;

/// <summary>What an answer's headers ask about the time of the next request.</summary>
internal static class RateLimitHeaders
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    /// <summary>How long no request may be sent: from <c>Retry-After</c>, or from a rate limit that is used up.</summary>
    public static TimeSpan Wait(FetchResponse answer, DateTimeOffset now)
    {
        // Times are taken against the server's own clock, which may differ from ours.
        var theirs = Time(answer.Header("Date")) ?? now;
        var retry = answer.Status is 429 or 503 or 403 or 420 ? Until(answer.Header("Retry-After"), theirs) : null;
        var reset = ((string[])["X-RateLimit-", "X-Rate-Limit-", "RateLimit-"])
            .Where(prefix => answer.Status == 429 || answer.Header(prefix + "Remaining")?.Trim() == "0")
            .Max(prefix => Until(answer.Header(prefix + "Reset"), theirs));

        // Twitter's own code for too many connections, after which it asks for a minute.
        return Bounded(retry ?? reset ?? (answer.Status == 420 ? TimeSpan.FromMinutes(1) : null));
    }

    /// <summary>How long the answer says that it will stay as it is.</summary>
    public static TimeSpan Freshness(FetchResponse answer) =>
        CacheControlHeaderValue.TryParse(answer.Header("Cache-Control"), out var control)
        && control is { NoCache: false, NoStore: false, MaxAge: { } age }
            ? Bounded(
                age
                    - TimeSpan.FromSeconds(
                        int.TryParse(answer.Header("Age"), CultureInfo.InvariantCulture, out var spent)
                            ? Math.Max(0, spent)
                            : 0
                    )
            )
            : TimeSpan.Zero;

    private static TimeSpan Bounded(TimeSpan? wait) =>
        TimeSpan.FromTicks(Math.Clamp(wait?.Ticks ?? 0, 0, LongestWait.Ticks));

    private static DateTimeOffset? Time(string? text) => text is null ? null : StatusTime.Parse(text, DateTimeZone.Utc);

    // Networks write seconds from now, Unix seconds or a date. No wait is as long as the time since 1970.
    private static TimeSpan? Until(string? text, DateTimeOffset now) =>
        double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var seconds)
        && seconds is >= 0 and < 1e9
            ? TimeSpan.FromSeconds(seconds)
            : Time(text) - now;
}
