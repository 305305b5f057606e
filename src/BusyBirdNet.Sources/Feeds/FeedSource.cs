using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>An RSS, Atom or JSON feed, or a page that links to one.</summary>
internal sealed class FeedSource(TimeProvider clock) : ISourceType
{
    private const string Accept = "application/atom+xml, application/rss+xml, application/feed+json, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8";
    private const int MaxLinksTried = 3;

    public async Task<Listing?> ListAsync(Poll poll, CancellationToken cancellation)
    {
        var cursor = poll.Cursor?.Deserialize<Cursor>();
        SourceException? failure = null;
        if (cursor?.Discovered is { } discovered)
        {
            try
            {
                return await ListLinkedAsync(poll, discovered, cursor.Validators, cancellation);
            }
            catch (SourceException fault)
            {
                failure = fault;
            }
        }

        if (await poll.Web.GetAsync(poll.Settings.Home, Accept, failure is null ? cursor?.Validators : null, cancellation) is not { } fetched)
        {
            return null;
        }

        var text = Charsets.Decode(fetched.Body, fetched.Charset);
        if (FeedReader.Read(text, fetched.Address, poll.Web.Limits.MaxXmlDepth) is { } feed)
        {
            return List(poll, feed, fetched, discovered: null);
        }

        // While the page still names the feed that failed, it has not moved, and the page's other feeds are not it.
        var links = FeedLinks.Find(text, fetched.Address);
        foreach (var link in links.Contains(cursor?.Discovered?.Address) ? [] : links.Take(MaxLinksTried))
        {
            try
            {
                return await ListLinkedAsync(poll, fetched.LeadTo(link), null, cancellation);
            }
            catch (SourceException fault)
            {
                failure ??= fault;
            }
        }

        throw failure ?? new SourceException(
            string.IsNullOrWhiteSpace(text) ? "The answer is empty, not a feed."
            : FeedLinks.IsPage(text) ? "This is a web page with no feed link."
            : "This is not an RSS, Atom or JSON feed.");
    }

    private async Task<Listing?> ListLinkedAsync(Poll poll, Lead link, Validators? known, CancellationToken cancellation)
    {
        if (await poll.Web.GetAsync(link, Accept, known, cancellation) is not { } fetched)
        {
            return null;
        }

        var feed = FeedReader.Read(Charsets.Decode(fetched.Body, fetched.Charset), fetched.Address, poll.Web.Limits.MaxXmlDepth);
        return List(poll, feed ?? throw new SourceException("The page's feed link leads to something that is not a feed."), fetched, link);
    }

    private Listing List(Poll poll, Feed feed, Fetched fetched, Lead? discovered)
    {
        var address = discovered?.Address ?? poll.Settings.Address;

        // Some feeds give their own address as the site's, and it may hold a secret.
        var home = feed.Home is { } given && new[] { address, fetched.Address }.Any(own => own.AbsolutePath == given.AbsolutePath && (own.AbsolutePath != "/" || given.Query.Length > 0)
            || (own.Query.Length > 1 && given.Query.Contains(own.Query[1..], StringComparison.Ordinal)))
                ? new Uri(given, "/")
                : feed.Home;
        var origin = new FeedOrigin(poll.SourceId, Source.TitleOf(poll.Settings, feed.Title), home, poll.Settings.Level);
        return new Listing(
            address,
            feed.Title,
            new FeedStatuses(feed, origin).List(poll.IdScope, poll.WasListed, clock.GetUtcNow()),
            JsonSerializer.SerializeToElement(new Cursor(discovered, feed.IsCutOff ? null : fetched.Validators)));
    }

    /// <param name="Discovered">The feed that the source's page links to.</param>
    private sealed record Cursor(Lead? Discovered, Validators? Validators);
}
