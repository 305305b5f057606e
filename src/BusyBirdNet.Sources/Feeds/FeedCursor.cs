using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>What a feed source remembers between polls. The names of the properties are stored.</summary>
/// <param name="Discovered">The feed that the source's page links to, if the source's address is a page.</param>
/// <param name="HadItems">Some earlier poll found items in the feed.</param>
/// <param name="Older">The next page of older items, while there is catching up to do.</param>
/// <param name="Digest">A hash of the document that was read last.</param>
/// <param name="IconWasRead">False in the cursor of a version that kept no icons.</param>
internal sealed record FeedCursor(
    FetchTarget? Discovered,
    CacheValidators? Validators,
    bool HadItems,
    OlderFeedPage? Older,
    string? Digest = null,
    bool IconWasRead = false
);

/// <summary>A page of a feed's older items that is still to be read.</summary>
/// <param name="Title">The title on the feed's first page.</param>
/// <param name="Depth">1 for the page that the first page links to.</param>
internal sealed record OlderFeedPage(FetchTarget Page, string? Title, int Depth);
