using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Looks for a page's feed: by its link elements, else by its anchors, else at the usual paths.</summary>
/// <param name="failure">Why the feed that was found last time could not be read, if there was one.</param>
internal sealed class FeedDiscovery(
    Poll poll,
    FetchResponse page,
    string text,
    FeedCursor? cursor,
    SourceException? failure
)
{
    private const int MaxLinksTried = 3;
    private const int MaxFeedsOffered = 20;

    private static readonly string[] UsualNames =
    [
        "feed",
        "index.xml",
        "feed.xml",
        "rss.xml",
        "atom.xml",
        "rss",
        "feed.json",
    ];

    private readonly FeedRanking ranking = new(page.Address);

    /// <summary>Returns null if the page has no feed.</summary>
    /// <exception cref="SourceException">The page names a feed that cannot be read.</exception>
    public async Task<FetchedFeed?> FindAsync(CancellationToken cancellation)
    {
        var inPage = FeedLinks
            .Find(text, page.Address)
            .UnionBy(YouTube.FindFeed(text, page.Address), link => link.Address);
        var links = ranking.Order([.. inPage]);

        // If the page still names the feed that failed, that feed has not moved, and no other is a substitute for it.
        if (failure is not null && links.Exists(link => link.Address == cursor?.Discovered?.Address))
        {
            throw failure;
        }

        poll.OfferedFeeds = ToOffer(links);
        var named = links.FindAll(link => link.IsDeclared || (MayGuess() && ranking.IsForSection(link)));
        var found = await TryNamedAsync(named, cancellation);
        if (found is null && MayGuess())
        {
            found = await TryGuessesAsync(ListGuesses([.. links.Except(named)]), named, cancellation);
        }

        if (found is null && failure is not null)
        {
            throw failure;
        }

        return found;
    }

    /// <summary>The server has answered that no feed is there, and would answer the same tomorrow.</summary>
    private static bool IsAbsent(SourceException error) => error.Status is < 300 or 404 or 410;

    /// <summary>
    /// An address that was a feed, or has a private feed's key, may be showing a page for an outage or a login. And a
    /// feed that is merely down will be back. A guess would put some other feed in its place for good.
    /// </summary>
    private bool MayGuess()
    {
        var isFeedAddress =
            cursor is { Discovered: null } || AddressKeys.Find(poll.Settings.Url).Exists(key => key.IsCredential);
        return poll.MayGuess && !isFeedAddress && (failure is null || IsAbsent(failure));
    }

    // The chosen one becomes the source's own address, with its login, so it may not be on another server.
    private List<OfferedFeed> ToOffer(List<FeedLink> links)
    {
        var credentials = Credentials.Of(poll.Settings);
        var own = links.Where(link => credentials.AreSentTo(link.Address) && (link.IsDeclared || !links[0].IsDeclared));
        return [.. own.Take(MaxFeedsOffered).Select(link => new OfferedFeed(link.Address.AbsoluteUri, link.Title))];
    }

    private async Task<FetchedFeed?> TryNamedAsync(List<FeedLink> links, CancellationToken cancellation)
    {
        foreach (var link in links.Take(MaxLinksTried))
        {
            try
            {
                return await FetchAsync(link.Address, cancellation);
            }
            catch (SourceException error) when (!poll.Web.MustWait && (IsAbsent(error) || !ranking.IsForSection(link)))
            {
                // The whole site's feed stands in for a section's only if that does not exist.
                failure ??= error;
            }
        }

        return null;
    }

    private async Task<FetchedFeed?> TryGuessesAsync(
        List<Uri> guesses,
        List<FeedLink> tried,
        CancellationToken cancellation
    )
    {
        var triedAddresses = tried.Select(link => link.Address).Append(page.Address);
        foreach (var address in guesses.Except(triedAddresses))
        {
            try
            {
                return await FetchAsync(address, cancellation);
            }
            catch (SourceException error) when (!EndsGuessing(address, error))
            {
                // A wrong guess is no fault of the source.
            }
        }

        return null;
    }

    private Task<FetchedFeed?> FetchAsync(Uri address, CancellationToken cancellation) =>
        FeedFetcher.FetchLinkAsync(poll, page.TargetFor(address), lastRead: null, cancellation);

    /// <summary>Whether the page's server has stopped answering, or has had enough.</summary>
    private bool EndsGuessing(Uri guess, SourceException error) =>
        poll.Web.MustWait || (error.Status is null or 429 && HostNames.AreSame(guess, page.Address));

    private List<Uri> ListGuesses(List<FeedLink> anchors)
    {
        var forPosts = anchors.FindAll(link => !ranking.IsForComments(link));
        var guesses = forPosts.Where(ranking.IsOnSite).Take(MaxLinksTried).Select(link => link.Address).ToList();
        if (FeedLinks.IsPage(text))
        {
            guesses.AddRange(ListUsualPaths());
        }

        // One feed elsewhere is likely the site's own, at a service that hosts feeds. Several are a blogroll.
        if (forPosts.FindAll(link => !ranking.IsOnSite(link)) is [var hosted] && FeedLinks.IsFeedLabel(hosted.Title))
        {
            guesses.Add(hosted.Address);
        }

        return guesses;
    }

    private IEnumerable<Uri> ListUsualPaths()
    {
        var path = page.Address.GetLeftPart(UriPartial.Path).TrimEnd('/');
        var isFile = Path.GetExtension(page.Address.AbsolutePath) is ".html" or ".htm" or ".php" or ".aspx";
        var folder = isFile ? new Uri(page.Address, ".") : new Uri(path + "/");
        var root = new Uri(page.Address, "/");

        // Forums and code hosts add the format to the page's own address.
        Uri[] suffixed = isFile || folder == root ? [] : [new(path + ".rss"), new(path + ".atom")];
        return
        [
            .. UsualNames.Select(name => new Uri(folder, name)),
            .. suffixed,
            .. UsualNames.Select(name => new Uri(root, name)),
        ];
    }
}
