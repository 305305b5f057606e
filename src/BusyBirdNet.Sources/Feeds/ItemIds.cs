using System.Globalization;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>
/// Gives items ids that hold from poll to poll. An item has four keys, each telling more of it than the last, and takes
/// the first that it shares with no different item: so an edit is not news, while items with one guid are all kept.
/// </summary>
/// <remarks>
/// Two kinds of mark carry this across polls. A key once shared stays shared when its other items have left the feed.
/// An item's unused keys are remembered, so that it is still known when a newcomer makes it fall back on one.
/// </remarks>
internal static class ItemIds
{
    /// <summary>In the feed's order, with exact repeats left out.</summary>
    public static IEnumerable<(FeedItem Item, string Id, IReadOnlyList<string> Marks)> Assign(
        Feed feed,
        string scope,
        Func<string, bool> wasListed
    )
    {
        var items = feed
            .Items.Select(item => (Item: item, Keys: Keys(item, feed.Home, scope)))
            .DistinctBy(item => item.Keys[^1])
            .ToList();
        var uses = items.SelectMany(item => item.Keys).CountBy(key => key).ToDictionary();
        foreach (var (item, keys) in items)
        {
            var shared = keys[..^1].TakeWhile(key => uses[key] > 1 || wasListed(SharedMark(key))).Count();
            yield return (item, keys[shared], [.. keys[..shared].Select(SharedMark), .. keys[(shared + 1)..]]);
        }
    }

    private static string SharedMark(string key) => "shared " + key;

    private static string[] Keys(FeedItem item, Uri? home, string scope)
    {
        var content = ShortHash.Of([item.Body?.Content, .. item.Media.Select(media => media.Url.AbsolutePath)]);

        // A link to the site's front page says nothing about which item this is.
        var first = ShortHash.Of(
            item.Id
                ?? (item.Link is { } link && link.AbsoluteUri == home?.AbsoluteUri ? null : item.WrittenLink)
                ?? ShortHash.Of(item.Title, content)
        );
        var second = ShortHash.Of(first, item.WrittenLink, item.Title);
        var third = ShortHash.Of(second, content);
        var fourth = ShortHash.Of(
            third,
            item.Date?.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
            item.Author?.Name
        );
        return Array.ConvertAll([first, second, third, fourth], key => $"feed:{scope}:{key}");
    }
}
