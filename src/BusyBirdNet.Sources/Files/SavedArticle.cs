using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Files;

/// <summary>An article as another feed reader has exported it.</summary>
/// <param name="Site">The home page of its feed.</param>
internal sealed record SavedArticle(FeedItem Item, string? FeedTitle, Uri? Site)
{
    public Uri? FeedAddress { get; init; }

    /// <summary>The item's id is the one in its feed, and not one that the reader gave it.</summary>
    public bool HasFeedsId { get; init; }

    /// <summary>Its feed was read with a login.</summary>
    public bool NeedsLogin { get; init; }

    public bool IsStarred { get; init; }

    public bool IsRead { get; init; }
}
