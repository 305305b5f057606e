using System.Globalization;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>
/// Recognises old items to which a feed has given new ids, as happens when a site moves or changes its software.
/// </summary>
internal sealed class RenamedItemMatcher
{
    private const int MinItemsForMassRename = 3;

    private readonly Dictionary<string, int> itemsPerMark;
    private readonly Func<string, bool> wasListed;
    private readonly bool isMassRename;

    public RenamedItemMatcher(IReadOnlyList<IdentifiedItem> items, Func<string, bool> wasListed)
    {
        this.wasListed = wasListed;
        itemsPerMark = items.SelectMany(item => MarksOf(item.Item)).CountBy(mark => mark).ToDictionary();

        // One item with an old text and a new date may be a daily notice, and so new. Half of a feed at once is not.
        var withOldText = items.Count(item => !wasListed(item.Id) && IsKnownAndUnique(TextMark(item.Item)));
        isMassRename = withOldText >= MinItemsForMassRename && withOldText * 2 >= items.Count;
    }

    /// <summary>The marks to remember, by which the item can be recognised under another id.</summary>
    public static IEnumerable<string> MarksOf(FeedItem item) =>
        new[] { TextAndTimeMark(item), TextMark(item) }.OfType<string>();

    public bool WasSeen(FeedItem item) =>
        IsKnownAndUnique(TextAndTimeMark(item)) || (isMassRename && IsKnownAndUnique(TextMark(item)));

    private static string? TextAndTimeMark(FeedItem item)
    {
        // A date without a time is shared by too many items to identify one.
        if (item.Date is not { } date || date.TimeOfDay == TimeSpan.Zero)
        {
            return null;
        }

        var textMark = TextMark(item);
        return textMark is null ? null : $"{textMark} {item.Time!.KeySeconds.ToString(CultureInfo.InvariantCulture)}";
    }

    private static string? TextMark(FeedItem item)
    {
        // The body counts only if there is no title, as the links in it change when the site moves.
        var text = item.KeyTitle ?? item.Body?.Content;
        return text is null ? null : $"like {ShortHash.Of(text, item.Author?.Name)}";
    }

    private bool IsKnownAndUnique(string? mark) => mark is not null && itemsPerMark[mark] == 1 && wasListed(mark);
}
