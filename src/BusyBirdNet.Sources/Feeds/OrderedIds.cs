using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>An item's place in its file, for <see cref="OrderedIds"/>.</summary>
/// <param name="id">The id that the item is stored under or, if it is new, the one that it would like.</param>
internal sealed class ItemSlot(string id, DateTimeOffset date, bool isNew)
{
    public string Id { get; set; } = id;

    public DateTimeOffset Date { get; set; } = date;

    public bool IsNew => isNew;
}

/// <summary>
/// Keeps items of one second in the order of their file. Such statuses sort by id, so where the keys would not do, a
/// position is put before them: <c>feed:SCOPE:POSITION-KEY</c>. A position has sixteen hex digits, as a key has, and
/// so new items can be placed before, between and after stored ones of either form.
/// </summary>
internal static partial class OrderedIds
{
    private const int Digits = 16;

    private static readonly Int128 Limit = Int128.One << 64;

    // Leaves room for many later items on either side and in between.
    private static readonly Int128 Spacing = Int128.One << 40;

    public static bool IsFeedId(string id) => FeedId().IsMatch(id);

    /// <summary>The id up to its last colon, which all the items of one source share.</summary>
    public static string PrefixOf(string id) => id[..(id.LastIndexOf(':') + 1)];

    /// <summary>The id without its position.</summary>
    public static string KeyOf(string id) => PrefixOf(id) + id[^Digits..];

    public static string WithPosition(string id, ulong position) =>
        string.Create(CultureInfo.InvariantCulture, $"{PrefixOf(id)}{position:x16}-{id.AsSpan(^Digits)}");

    /// <summary>Changes the ids of the new items that would sort out of their file's order.</summary>
    /// <param name="storedIdsAt">The ids that the feed already has stored at a Unix time.</param>
    public static void Arrange(IEnumerable<ItemSlot> slots, Func<long, IEnumerable<string>> storedIdsAt)
    {
        var ties = slots.GroupBy(slot => slot.Date.ToUnixTimeSeconds()).Where(tie => tie.Any(slot => slot.IsNew));
        foreach (var tie in ties)
        {
            var unlisted = storedIdsAt(tie.Key).Except(tie.Select(slot => slot.Id));
            ArrangeTie([.. tie], unlisted.Select(PositionOf).DefaultIfEmpty(-1).Max());
        }
    }

    private static Int128 PositionOf(string id) =>
        ulong.Parse(id.AsSpan(id.LastIndexOf(':') + 1, Digits), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    /// <param name="highestUnlisted">Items that have dropped off the feed were below those now at its top.</param>
    private static void ArrangeTie(List<ItemSlot> tie, Int128 highestUnlisted)
    {
        var highestBelow = new Int128[tie.Count + 1];
        highestBelow[^1] = -1;
        for (var index = tie.Count - 1; index >= 0; index--)
        {
            var own = tie[index].IsNew ? -1 : PositionOf(tie[index].Id);
            highestBelow[index] = Int128.Max(highestBelow[index + 1], own);
        }

        var ceiling = Limit;
        for (var start = 0; start < tie.Count; start++)
        {
            var run = tie.Skip(start).TakeWhile(slot => slot.IsNew).ToList();
            if (run.Count > 0)
            {
                var floor = start == 0 ? Int128.Max(highestBelow[0], highestUnlisted) : highestBelow[start];
                PlaceBetween(run, floor, ceiling);
                start += run.Count - 1;
            }

            ceiling = Int128.Min(ceiling, PositionOf(tie[start].Id));
        }
    }

    private static void PlaceBetween(List<ItemSlot> run, Int128 floor, Int128 ceiling)
    {
        List<Int128> positions = [ceiling, .. run.Select(slot => PositionOf(slot.Id)), floor];
        var isInOrder = positions.Zip(positions.Skip(1)).All(pair => pair.First > pair.Second);
        if (isInOrder)
        {
            return;
        }

        // Items that an earlier version stored may be out of order among themselves, and leave no room.
        if (ceiling - floor <= run.Count)
        {
            ceiling = Limit;
        }

        var step = Int128.Min((ceiling - floor) / (run.Count + 1), Spacing);
        var middle = (floor + ceiling) / 2;
        var length = step * (run.Count - 1);
        var first = (floor >= 0, ceiling < Limit) switch
        {
            (true, false) => floor + step + length,
            (false, true) => ceiling - step,
            _ => middle + (length / 2),
        };
        for (var index = 0; index < run.Count; index++)
        {
            run[index].Id = WithPosition(run[index].Id, ulong.CreateSaturating(first - (step * index)));
        }
    }

    [GeneratedRegex(@"^feed:[^:]*:([0-9a-f]{16}-)?[0-9a-f]{16}\z")]
    private static partial Regex FeedId();
}
