using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Asks a site's robots.txt whether this instance's registry may crawl a file that a stranger named.</summary>
internal static class RobotsCheck
{
    private const string Slot = "robotsAllowedAt";
    private const string Agent = "BusyBirdNet";

    // RFC 9309 asks a crawler to read this much, and to keep it for no longer than a day.
    private const int MaxBytes = 500 * 1024;
    private static readonly TimeSpan MaxAge = TimeSpan.FromDays(1);

    /// <exception cref="SourceException">The site forbids it, or cannot say at present.</exception>
    public static async Task RequirePermissionAsync(Poll poll, CancellationToken cancellation)
    {
        var now = poll.Clock.GetUtcNow();
        var allowedAt = poll.ReadCursor<DateTimeOffset?>(Slot);
        if (allowedAt <= now && now - allowedAt < MaxAge)
        {
            return;
        }

        var address = poll.Settings.Address;
        if (!RobotsRules.Allows(await FetchAsync(poll, cancellation), Agent, address.PathAndQuery))
        {
            throw new SourceException(
                $"The robots.txt of {FetchErrors.Site(address)} does not let the registry read this file."
            );
        }

        poll.WriteCursor(Slot, now);
        await poll.StoreAsync(Listing.Empty, cancellation);
    }

    /// <summary>Empty if the site has none to give, which forbids nothing.</summary>
    private static async Task<string> FetchAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var target = settings.HomeTarget with { Address = new Uri(settings.Address, "/robots.txt") };
        var request = new FetchRequest(target, Credentials.Of(settings)) { Accept = "text/plain" };
        var response = await poll.Web.SendAsync(request, cancellation);
        if (response.IsRateLimited || response.Status >= 500)
        {
            var site = FetchErrors.Site(settings.Address);
            throw new SourceException($"{site} answered {response.Status} when it was asked for its robots.txt.");
        }

        var length = response.IsSuccess ? Math.Min(response.Body.Length, MaxBytes) : 0;
        return TwtxtFile.Decode(response.Body.AsSpan(0, length), response.Charset);
    }
}
