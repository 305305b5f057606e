using System.Globalization;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>A feed's item with the id of its status, and the marks to remember along with that id.</summary>
internal readonly record struct IdentifiedItem(FeedItem Item, string Id, IReadOnlyList<string> Marks);

/// <summary>
/// Gives items ids that stay the same from poll to poll. An item has four keys, each made from more of the item than
/// the one before, and its id is the first key that no different item shares. So an edited item keeps its id, while
/// different items with the same guid are all kept.
/// </summary>
/// <remarks>
/// Two kinds of mark carry this across polls. A key that was shared is marked as such, and stays shared when its other
/// items have left the feed. An item's later keys are marks too, so that the item is still known when a new item makes
/// it fall back on one of them.
/// </remarks>
internal static class ItemIds
{
    /// <summary>In the feed's order, with exact repeats left out.</summary>
    public static IEnumerable<IdentifiedItem> Assign(Feed feed, string scope, Func<string, bool> wasListed)
    {
        var items = feed
            .Items.Select(item => (Item: item, Keys: KeysOf(item, feed.Home, scope)))
            .DistinctBy(item => item.Keys[^1])
            .ToList();
        var itemsPerKey = items.SelectMany(item => item.Keys).CountBy(key => key).ToDictionary();
        bool IsShared(string key) => itemsPerKey[key] > 1 || wasListed(SharedMark(key));

        foreach (var (item, keys) in items)
        {
            // The last key is never shared, as repeats have been left out.
            var idIndex = keys[..^1].TakeWhile(IsShared).Count();
            var sharedMarks = keys[..idIndex].Select(SharedMark);
            var laterKeys = keys[(idIndex + 1)..];
            yield return new IdentifiedItem(item, keys[idIndex], [.. sharedMarks, .. laterKeys]);
        }
    }

    private static string SharedMark(string key) => "shared " + key;

    private static string[] KeysOf(FeedItem item, Uri? home, string scope)
    {
        var content = ShortHash.Of([item.Body?.Content, .. item.Media.Select(media => media.Url.AbsolutePath)]);
        var seconds = item.Time?.KeySeconds.ToString(CultureInfo.InvariantCulture);

        var byId = ShortHash.Of(item.Id ?? IdentifyingLink(item, home) ?? ShortHash.Of(item.KeyTitle, content));
        var withLinkAndTitle = ShortHash.Of(byId, item.WrittenLink, item.KeyTitle);
        var withContent = ShortHash.Of(withLinkAndTitle, content);
        var withDateAndAuthor = ShortHash.Of(withContent, seconds, item.Author?.Name);
        return Array.ConvertAll([byId, withLinkAndTitle, withContent, withDateAndAuthor], key => $"feed:{scope}:{key}");
    }

    // A link to the site's front page says nothing about which item this is.
    private static string? IdentifyingLink(FeedItem item, Uri? home) =>
        item.Link is not null && item.Link.AbsoluteUri == home?.AbsoluteUri ? null : item.WrittenLink;
}
