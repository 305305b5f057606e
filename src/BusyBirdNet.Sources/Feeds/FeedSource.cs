using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>
/// Polls an RSS, Atom or JSON feed, or a page that links to one. If every item is new, some may have dropped off the
/// feed unread, so its links to older pages are followed until a known item turns up.
/// </summary>
internal sealed class FeedSource : ISourceType
{
    public const string Accept =
        "application/atom+xml, application/rss+xml, application/feed+json, "
        + "application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8";

    private const int OlderPagesPerPoll = 10;
    private const int MaxOlderPages = 100;

    // A short feed, such as a chart, often changes as a whole.
    private const int MinItemsToReportGap = 10;

    private static readonly Gap ItemsDroppedOff = new(
        "The feed no longer reaches back to the last item that was read from it; check it more often.",
        IsAnnounced: false
    );

    public static SourceKind Kind { get; } =
        new("feed", "Feed (RSS, Atom, JSON)", "A feed, or a page that links to one.")
        {
            Reader = typeof(FeedSource),
            ReadsFiles = true,
            HasFullText = true,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        // An earlier poll may have left older pages unread.
        var isCaughtUp = await ReadOlderPagesAsync(poll, cancellation);
        if (!isCaughtUp)
        {
            return;
        }

        var cursor = poll.ReadCursor<FeedCursor>(CursorSlots.Feed);
        if (cursor is { IconWasRead: false })
        {
            // The feed is read once more for its icon, even if it has not changed.
            cursor = cursor with { Validators = null, Digest = null };
        }

        var fetched = await FeedFetcher.FetchAsync(poll, cursor, cancellation);
        if (fetched is null)
        {
            return;
        }

        await StoreFirstPageAsync(poll, fetched, cursor, cancellation);
        await ReadOlderPagesAsync(poll, cancellation);
    }

    private static async Task StoreFirstPageAsync(
        Poll poll,
        FetchedFeed fetched,
        FeedCursor? previous,
        CancellationToken cancellation
    )
    {
        var feed = fetched.Feed;
        var hadItems = previous?.HadItems == true;
        var listing = ToListing(poll, fetched, feed.Title);
        var mayHaveMissedItems = AreAllNew(poll, listing) && hadItems;
        var older = mayHaveMissedItems ? NextPage(fetched, feed.Title, depth: 1) : null;
        if (mayHaveMissedItems && older is null && feed.Items.Count >= MinItemsToReportGap)
        {
            listing = listing with { Gap = ItemsDroppedOff };
        }

        // Without validators, a document that was cut off is fetched and read again.
        var cursor = new FeedCursor(
            Discovered: fetched.Link,
            Validators: feed.IsCutOff ? null : CheckValidators(poll, fetched.Response, previous, listing),
            HadItems: hadItems || feed.Items.Count > 0,
            Older: older,
            Digest: FeedFetcher.Digest(fetched.Response),
            IconWasRead: true
        );
        poll.Icon = feed.Icon;
        poll.WriteCursor(CursorSlots.Feed, cursor);
        await poll.StoreAsync(listing, cancellation);
    }

    /// <summary>Marks validators that stayed the same although new items came, as they would hide the next.</summary>
    private static CacheValidators CheckValidators(
        Poll poll,
        FetchResponse response,
        FeedCursor? previous,
        Listing listing
    )
    {
        var received = response.Validators;
        if (previous?.Validators is not { } before || !received.Match(before))
        {
            return received;
        }

        var hasChanged = previous.Digest != FeedFetcher.Digest(response);
        var hasNewItems = hasChanged && listing.Statuses.Any(status => !poll.WasListed(status.Id));
        return received with { AreStuck = before.AreStuck || hasNewItems };
    }

    /// <summary>Reads the older pages that the cursor leads to. Returns false if some must wait.</summary>
    private static async Task<bool> ReadOlderPagesAsync(Poll poll, CancellationToken cancellation)
    {
        for (var pagesRead = 0; ; pagesRead++)
        {
            var cursor = poll.ReadCursor<FeedCursor>(CursorSlots.Feed);
            if (cursor?.Older is null)
            {
                return true;
            }

            if (pagesRead == OlderPagesPerPoll || poll.Web.MustWait)
            {
                poll.RequestPollAt(poll.Clock.GetUtcNow() + CatchUp.ResumeDelay);
                return false;
            }

            var (listing, next) = await ReadOlderPageAsync(poll, cursor.Older, cancellation);
            poll.WriteCursor(CursorSlots.Feed, cursor with { Older = next });
            await poll.StoreAsync(listing, cancellation);
        }
    }

    private static async Task<(Listing Listing, OlderFeedPage? Next)> ReadOlderPageAsync(
        Poll poll,
        OlderFeedPage older,
        CancellationToken cancellation
    )
    {
        var (fetched, cause) = await poll.ReadOlderAsync(
            read: () => FetchWholePageAsync(poll, older.Page, cancellation),
            readNewest: () => poll.Web.GetAsync(poll.Settings.HomeTarget, Accept, validators: null, cancellation)
        );
        if (fetched is null)
        {
            var gap = new Gap($"The feed's older items cannot be read. {cause}", IsAnnounced: false);
            return (Listing.Empty with { Gap = gap }, null);
        }

        var listing = ToListing(poll, fetched, older.Title);
        if (!AreAllNew(poll, listing))
        {
            return (listing, null);
        }

        var next = older.Depth < MaxOlderPages ? NextPage(fetched, older.Title, older.Depth + 1) : null;
        return (listing with { Gap = next is null ? ItemsDroppedOff : null }, next);
    }

    private static async Task<FetchedFeed> FetchWholePageAsync(
        Poll poll,
        FetchTarget page,
        CancellationToken cancellation
    )
    {
        var fetched = await FeedFetcher.FetchLinkAsync(poll, page, lastRead: null, cancellation);
        if (fetched is null || fetched.Feed.IsCutOff)
        {
            throw new SourceException("A page of the feed's older items is cut off.");
        }

        return fetched;
    }

    private static OlderFeedPage? NextPage(FetchedFeed fetched, string? title, int depth) =>
        fetched.Feed.Next is { } link ? new OlderFeedPage(fetched.Response.TargetFor(link), title, depth) : null;

    private static bool AreAllNew(Poll poll, Listing listing) =>
        listing.Statuses.Count > 0
        && listing.Statuses.All(status => status.State == ListedState.Present && !poll.WasListed(status.Id));

    private static Listing ToListing(Poll poll, FetchedFeed fetched, string? title)
    {
        var address = fetched.Link?.Address ?? poll.Settings.Address;

        // Some feeds give their own address as the site's, and that address may hold a secret.
        var site = fetched.Feed.Home;
        if (site is not null && (Reveals(site, address) || Reveals(site, fetched.Response.Address)))
        {
            site = new Uri(site, "/");
        }

        var mapper = new FeedStatuses(fetched.Feed, poll.Origin(title, site))
        {
            IsPrivate = poll.Settings.IsConfidential,
        };
        return new Listing(title, mapper.List(poll.IdScope, poll.WasListed)) { Address = address };
    }

    /// <summary>Whether the address given for the site repeats the path or the query of the feed's address.</summary>
    private static bool Reveals(Uri site, Uri feed)
    {
        var isBareRoot = site.AbsolutePath == "/" && site.Query.Length == 0;
        var repeatsPath = site.AbsolutePath == feed.AbsolutePath && !isBareRoot;
        var repeatsQuery = feed.Query.Length > 1 && site.Query.Contains(feed.Query[1..], StringComparison.Ordinal);
        return repeatsPath || repeatsQuery;
    }
}
