using System.Security.Cryptography;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>A feed with the response that held it.</summary>
/// <param name="Link">The link by which the feed was reached; null if it is at the source's address.</param>
internal sealed record FetchedFeed(Feed Feed, FetchResponse Response, FetchTarget? Link);

/// <summary>Fetches a source's feed. If the source's address is a web page, its links lead to the feed.</summary>
internal static class FeedFetcher
{
    private const int DigestBytes = 12;

    /// <summary>Returns null if the feed has not changed since the cursor was written.</summary>
    public static async Task<FetchedFeed?> FetchAsync(Poll poll, FeedCursor? cursor, CancellationToken cancellation)
    {
        SourceException? failure = null;
        if (cursor?.Discovered is { } discovered)
        {
            try
            {
                return await FetchLinkAsync(poll, discovered, cursor, cancellation);
            }
            catch (SourceException error) when (!poll.Web.MustWait)
            {
                // The feed may have moved, so the page is read again.
                failure = error;
            }
        }

        var lastRead = failure is null ? cursor : null;
        var response = await FetchIfChangedAsync(poll, poll.Settings.HomeTarget, lastRead, cancellation);
        if (response is null)
        {
            return null;
        }

        var text = Charsets.Decode(response.Body, response.Charset);
        if (Parse(poll, text, response) is { } feed)
        {
            return new FetchedFeed(feed, response, Link: null);
        }

        if (YouTube.IsConsentPage(response.Address))
        {
            throw new SourceException(
                "YouTube asks for consent to cookies in place of this page; "
                    + "give the channel's address with its id, as youtube.com/channel/UC…."
            );
        }

        var discovery = new FeedDiscovery(poll, response, text, cursor, failure);
        var found = await discovery.FindAsync(cancellation);
        return found
            ?? throw new SourceException(ExplainNotAFeed(text)) { FeedlessPage = cursor is null ? response : null };
    }

    /// <summary>Fetches a link that has to lead to a feed. Returns null if the feed has not changed.</summary>
    public static async Task<FetchedFeed?> FetchLinkAsync(
        Poll poll,
        FetchTarget link,
        FeedCursor? lastRead,
        CancellationToken cancellation
    )
    {
        var response = await FetchIfChangedAsync(poll, link, lastRead, cancellation);
        if (response is null)
        {
            return null;
        }

        var text = Charsets.Decode(response.Body, response.Charset);
        if (Parse(poll, text, response) is not { } feed)
        {
            throw new SourceException("A feed link leads to something that is not a feed.")
            {
                Status = response.Status,
            };
        }

        return new FetchedFeed(feed, response, link);
    }

    public static string Digest(FetchResponse response) =>
        $"{Convert.ToHexString(SHA256.HashData(response.Body), 0, DigestBytes)} {response.Charset}";

    private static async Task<FetchResponse?> FetchIfChangedAsync(
        Poll poll,
        FetchTarget target,
        FeedCursor? lastRead,
        CancellationToken cancellation
    )
    {
        var response = await poll.Web.GetAsync(target, FeedSource.Accept, lastRead?.Validators, cancellation);
        if (response is null || lastRead is null)
        {
            return response;
        }

        // Many servers give no validators, or ignore them, so the bytes are compared too. The same bytes with new
        // or expired validators are read again, so that the validators are remembered.
        var known = lastRead.Validators;
        var validatorsHold = known?.Match(response.Validators) == true && !known.HaveExpired(poll.Clock.GetUtcNow());
        var isUnchanged = validatorsHold && lastRead.Digest == Digest(response);
        return isUnchanged ? null : response;
    }

    private static Feed? Parse(Poll poll, string text, FetchResponse response) =>
        FeedReader.Read(text, response.Address, poll.Web.Limits.MaxXmlDepth, response.JsonDepth);

    private static string ExplainNotAFeed(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return "The answer is empty, not a feed.";
        }

        return FeedLinks.IsPage(text)
            ? "This is a web page with no feed link."
            : "This is not an RSS, Atom or JSON feed.";
    }
}
