using System.Globalization;
using System.Net.Http.Headers;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Sources.Http;

/// <summary>Reads what a response's headers say about the time of the next request.</summary>
internal static class RateLimitHeaders
{
    // No wait is as long as the time since 1970, so a number from here on is a Unix time.
    private const double MinUnixSeconds = 1e9;

    private static readonly string[] Prefixes = ["X-RateLimit-", "X-Rate-Limit-", "RateLimit-"];

    public static TimeSpan MaxWait { get; } = TimeSpan.FromDays(1);

    /// <summary>How long no request may be sent: from <c>Retry-After</c>, or from a used-up rate limit.</summary>
    public static TimeSpan ReadWait(FetchResponse response, DateTimeOffset now)
    {
        // Times are taken against the server's clock, which may differ from ours.
        var serverNow = ParseTime(response.Header("Date")) ?? now;
        var mayAskToRetry = response.Status is 429 or 503 or 403 or 420;
        var retryAfter = mayAskToRetry ? ParseWait(response.Header("Retry-After"), serverNow) : null;
        var untilReset = Prefixes
            .Where(prefix => response.Status == 429 || response.Header(prefix + "Remaining")?.Trim() == "0")
            .Max(prefix => ParseWait(response.Header(prefix + "Reset"), serverNow));

        // 420 is Twitter's code for too many connections, after which it asks for a minute.
        var fallback = response.Status == 420 ? TimeSpan.FromMinutes(1) : TimeSpan.Zero;
        return Clamp(retryAfter ?? untilReset ?? fallback);
    }

    /// <summary>How long the response says that it will stay as it is.</summary>
    public static TimeSpan ReadFreshness(FetchResponse response)
    {
        var isCacheable =
            CacheControlHeaderValue.TryParse(response.Header("Cache-Control"), out var control)
            && control is { NoCache: false, NoStore: false };
        if (!isCacheable || control?.MaxAge is not { } maxAge)
        {
            return TimeSpan.Zero;
        }

        var hasAge = int.TryParse(response.Header("Age"), CultureInfo.InvariantCulture, out var ageSeconds);
        var age = TimeSpan.FromSeconds(hasAge ? Math.Max(0, ageSeconds) : 0);
        return Clamp(maxAge - age);
    }

    public static DateTimeOffset? ParseTime(string? text) =>
        text is null ? null : StatusTime.Parse(text, DateTimeZone.Utc);

    private static TimeSpan Clamp(TimeSpan wait) => TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, MaxWait.Ticks));

    /// <summary>Networks write seconds from now, a Unix time or a date.</summary>
    private static TimeSpan? ParseWait(string? text, DateTimeOffset now)
    {
        var isNumber = double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var seconds
        );
        return isNumber && seconds is >= 0 and < MinUnixSeconds ? TimeSpan.FromSeconds(seconds) : ParseTime(text) - now;
    }
}
