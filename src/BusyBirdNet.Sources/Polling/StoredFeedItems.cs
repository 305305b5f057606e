using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using NodaTime;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Keeps an import from bringing a feed's items again.</summary>
public static class StoredFeedItems
{
    /// <summary>
    /// The statuses without the feed items that the timeline has under another id. Items that share a date have their
    /// place in the file in their ids, and another copy of the feed may place them differently.
    /// </summary>
    public static List<JsonElement> Except(IEnumerable<JsonElement> statuses, IStatusStore store, int timelineId)
    {
        var storedByTie = new Dictionary<(string Prefix, long Seconds), ILookup<string, StatusEntry>>();
        bool IsStored(JsonElement status)
        {
            var id = status.Text("id") ?? "";
            if (
                !OrderedIds.IsFeedId(id)
                || StatusTime.Read(status.Field("created_at"), DateTimeZone.Utc) is not { } date
            )
            {
                return false;
            }

            var tie = (Prefix: OrderedIds.PrefixOf(id), Seconds: date.ToUnixTimeSeconds());
            if (!storedByTie.TryGetValue(tie, out var stored))
            {
                stored = StoredItems.ListAt(store, timelineId, id, tie.Seconds);
                storedByTie[tie] = stored;
            }

            var key = OrderedIds.KeyOf(id);
            return stored.Contains(key) || (key != id && store.Knows(timelineId, key));
        }

        return [.. statuses.Where(status => !IsStored(status))];
    }
}
