using System.Globalization;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Knows items again when a feed gives them new ids, as happens when a site moves or changes its software.</summary>
internal sealed class RenamedItemMatcher
{
    private const int FewestForAFlood = 3;

    private readonly Dictionary<string, int> uses;
    private readonly Func<string, bool> wasListed;
    private readonly bool isFlood;

    public RenamedItemMatcher(IReadOnlyList<(FeedItem Item, string Id)> items, Func<string, bool> wasListed)
    {
        this.wasListed = wasListed;
        uses = items.SelectMany(item => Marks(item.Item)).CountBy(mark => mark).ToDictionary();

        // One item with old words and a new date is a daily notice. Most of a feed at once is not.
        var returning = items.Count(item => !wasListed(item.Id) && IsKnown(Worded(item.Item)));
        isFlood = returning >= FewestForAFlood && returning * 2 >= items.Count;
    }

    public static IEnumerable<string> Marks(FeedItem item) => new[] { Dated(item), Worded(item) }.OfType<string>();

    public bool WasSeen(FeedItem item) => IsKnown(Dated(item)) || (isFlood && IsKnown(Worded(item)));

    // A bare day is shared by too many items to tell one.
    private static string? Dated(FeedItem item) =>
        item.Date is { TimeOfDay.Ticks: > 0 } date && Worded(item) is { } words
            ? $"{words} {date.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture)}"
            : null;

    // Not the body of an item with a title, as its links move with the site.
    private static string? Worded(FeedItem item) =>
        (item.Title ?? item.Body?.Content) is { } words ? $"like {ShortHash.Of(words, item.Author?.Name)}" : null;

    private bool IsKnown(string? mark) => mark is not null && uses[mark] == 1 && wasListed(mark);
}
