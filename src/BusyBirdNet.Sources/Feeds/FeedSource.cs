using System.Security.Cryptography;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>An RSS, Atom or JSON feed, or a page that links to one.</summary>
internal sealed class FeedSource : ISourceType
{
    public const string Accept =
        "application/atom+xml, application/rss+xml, application/feed+json, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8";

    private const string Slot = CursorSlots.Feed;
    private const int MaxLinksTried = 3;
    private const int OlderPagesPerPoll = 10;
    private const int MaxOlderPages = 100;

    // A short feed, such as a chart, often changes as a whole.
    private const int ItemsThatShowAGap = 10;

    public static SourceKind Kind { get; } =
        new("feed", "Feed (RSS, Atom, JSON)", "A feed, or a page that links to one.")
        {
            Reader = typeof(FeedSource),
            ReadsFiles = true,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        if (
            !await ReadOlderAsync(poll, cancellation)
            || await FindAsync(poll, poll.Recall<Place>(Slot), cancellation) is not { } found
        )
        {
            return;
        }

        var (feed, before) = (found.Feed, poll.Recall<Place>(Slot));
        var (listing, allNew) = List(poll, found, feed.Title);
        var overrun = before is { HadItems: true } && allNew;
        var older = overrun && feed.Next is { } next ? new Older(found.Fetched.LeadTo(next), feed.Title, 1) : null;
        poll.Remember(
            Slot,
            new Place(
                found.Discovered,
                feed.IsCutOff ? null : found.Fetched.Validators,
                feed.Items.Count > 0 || before?.HadItems == true,
                older,
                Digest(found.Fetched)
            )
        );
        await poll.StoreAsync(
            overrun && older is null && feed.Items.Count >= ItemsThatShowAGap
                ? listing with
                {
                    Gap = Overrun,
                }
                : listing,
            cancellation
        );
        await ReadOlderAsync(poll, cancellation);
    }

    private static Gap Overrun =>
        new(
            "The feed no longer reaches back to the last item that was read from it; check it more often.",
            IsAnnounced: false
        );

    /// <summary>Follows the feed's links to older pages until one holds a known item. False if that is left for the next poll.</summary>
    private static async Task<bool> ReadOlderAsync(Poll poll, CancellationToken cancellation)
    {
        for (var pages = 0; poll.Recall<Place>(Slot) is { Older: { } older } place; pages++)
        {
            if (pages == OlderPagesPerPoll || poll.Web.MustWait)
            {
                poll.ComeBackAt(poll.Clock.GetUtcNow() + CatchUp.Breather);
                return false;
            }

            var (found, cause) = await poll.ReadOlderAsync(
                async () =>
                    await ReadLinkedAsync(poll, older.Page, null, cancellation) is { Feed.IsCutOff: false } whole
                        ? whole
                        : throw new SourceException("A page of the feed's older items is cut off."),
                () => poll.Web.GetAsync(poll.Settings.Home, Accept, null, cancellation)
            );
            var (listing, allNew) = found is null ? (Listing.Empty, true) : List(poll, found, older.Title);
            var next =
                allNew && older.Depth < MaxOlderPages && found?.Feed.Next is { } link
                    ? older with
                    {
                        Page = found.Fetched.LeadTo(link),
                        Depth = older.Depth + 1,
                    }
                    : null;
            listing = listing with
            {
                Gap =
                    cause is not null ? Overrun with { Cause = $"The feed's older items cannot be read. {cause}" }
                    : allNew && next is null ? Overrun
                    : null,
            };
            poll.Remember(Slot, place with { Older = next });
            await poll.StoreAsync(listing, cancellation);
        }

        return true;
    }

    /// <summary>Null if the feed has not changed.</summary>
    private static async Task<Found?> FindAsync(Poll poll, Place? place, CancellationToken cancellation)
    {
        SourceException? failure = null;
        if (place?.Discovered is { } discovered)
        {
            try
            {
                return await ReadLinkedAsync(poll, discovered, place, cancellation);
            }
            catch (SourceException fault) when (!poll.Web.MustWait)
            {
                failure = fault;
            }
        }

        if (
            await poll.Web.GetAsync(
                poll.Settings.Home,
                Accept,
                failure is null ? place?.Validators : null,
                cancellation
            )
                is not { } fetched
            || (failure is null && IsAsBefore(fetched, place))
        )
        {
            return null;
        }

        var text = Charsets.Decode(fetched.Body, fetched.Charset);
        if (FeedReader.Read(text, fetched.Address, poll.Web.Limits.MaxXmlDepth, fetched.JsonDepth) is { } feed)
        {
            return new Found(feed, fetched, Discovered: null);
        }

        // While the page still names the feed that failed, it has not moved, and the page's other feeds are not it.
        var links = FeedLinks.Find(text, fetched.Address);
        foreach (var link in links.Contains(place?.Discovered?.Address) ? [] : links.Take(MaxLinksTried))
        {
            try
            {
                return await ReadLinkedAsync(poll, fetched.LeadTo(link), null, cancellation);
            }
            catch (SourceException fault) when (!poll.Web.MustWait)
            {
                failure ??= fault;
            }
        }

        throw failure
            ?? new SourceException(
                string.IsNullOrWhiteSpace(text) ? "The answer is empty, not a feed."
                : FeedLinks.IsPage(text) ? "This is a web page with no feed link."
                : "This is not an RSS, Atom or JSON feed."
            );
    }

    private static async Task<Found?> ReadLinkedAsync(
        Poll poll,
        FetchTarget link,
        Place? place,
        CancellationToken cancellation
    )
    {
        if (
            await poll.Web.GetAsync(link, Accept, place?.Validators, cancellation) is not { } fetched
            || IsAsBefore(fetched, place)
        )
        {
            return null;
        }

        var feed = FeedReader.Read(
            Charsets.Decode(fetched.Body, fetched.Charset),
            fetched.Address,
            poll.Web.Limits.MaxXmlDepth,
            fetched.JsonDepth
        );
        return new Found(
            feed ?? throw new SourceException("A feed link leads to something that is not a feed."),
            fetched,
            link
        );
    }

    // Many servers give no validators, or do not heed them. New ones are worth a reading, so that they are remembered.
    private static bool IsAsBefore(FetchResponse fetched, Place? place) =>
        place?.Validators == fetched.Validators && place.Digest == Digest(fetched);

    private static string Digest(FetchResponse fetched) =>
        $"{Convert.ToHexString(SHA256.HashData(fetched.Body), 0, 12)} {fetched.Charset}";

    private static (Listing Listing, bool AllNew) List(Poll poll, Found found, string? title)
    {
        var (feed, address) = (found.Feed, found.Discovered?.Address ?? poll.Settings.Address);

        // Some feeds give their own address as the site's, and it may hold a secret.
        var home =
            feed.Home is { } given
            && new[] { address, found.Fetched.Address }.Any(own =>
                own.AbsolutePath == given.AbsolutePath && (own.AbsolutePath != "/" || given.Query.Length > 0)
                || (own.Query.Length > 1 && given.Query.Contains(own.Query[1..], StringComparison.Ordinal))
            )
                ? new Uri(given, "/")
                : feed.Home;
        var statuses = new FeedStatuses(feed, poll.Origin(title, home))
        {
            IsPrivate = poll.Settings.IsConfidential,
        }.List(poll.IdScope, poll.WasListed);
        return (
            new Listing(title, statuses) { Address = address },
            statuses.Count > 0
                && statuses.All(status => status.State == ListedState.Present && !poll.WasListed(status.Id))
        );
    }

    /// <param name="Discovered">The link by which it was reached.</param>
    private sealed record Found(Feed Feed, FetchResponse Fetched, FetchTarget? Discovered);

    /// <param name="Discovered">The feed that the source's page links to.</param>
    /// <param name="Digest">Of the document that was read last.</param>
    private sealed record Place(
        FetchTarget? Discovered,
        CacheValidators? Validators,
        bool HadItems,
        Older? Older,
        string? Digest = null
    );

    private sealed record Older(FetchTarget Page, string? Title, int Depth);
}
