using System.Collections.Immutable;
using System.Text.Json;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A source's cursor for a backup: without its session, and without the keys in its addresses.</summary>
internal static class PortableCursor
{
    public static ImmutableDictionary<string, JsonElement> Of(ImmutableDictionary<string, JsonElement> cursor) =>
        cursor.Remove(CursorSlots.Session).ToImmutableDictionary(slot => slot.Key, ToPortableValue);

    // The other slots hold networks' ids, which may look like addresses with keys and must stay whole.
    private static JsonElement ToPortableValue(KeyValuePair<string, JsonElement> slot) =>
        slot.Key is CursorSlots.Feed or CursorSlots.Twtxt ? RemoveKeys(slot.Value) : slot.Value;

    private static JsonElement RemoveKeys(JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                var members = value
                    .EnumerateObject()
                    .ToDictionary(member => member.Name, member => RemoveKeys(member.Value));
                return JsonSerializer.SerializeToElement(members);
            case JsonValueKind.Array:
                return JsonSerializer.SerializeToElement(value.EnumerateArray().Select(RemoveKeys));
            case JsonValueKind.String:
                return JsonSerializer.SerializeToElement(KeylessAddress.Of(value.GetString()!));
            default:
                return value;
        }
    }
}
