using System.Collections.Immutable;
using System.Text.Json;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A source's place without its session, and without the keys in the addresses that it remembers.</summary>
internal static class PortableCursor
{
    // The networks' places are ids, which may look like addresses with keys and must stay whole.
    public static ImmutableDictionary<string, JsonElement> Of(ImmutableDictionary<string, JsonElement> cursor) =>
        cursor
            .Remove(CursorSlots.Session)
            .ToImmutableDictionary(
                slot => slot.Key,
                slot => slot.Key is CursorSlots.Feed or CursorSlots.Twtxt ? Keyless(slot.Value) : slot.Value
            );

    private static JsonElement Keyless(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => JsonSerializer.SerializeToElement(
                value.EnumerateObject().ToDictionary(member => member.Name, member => Keyless(member.Value))
            ),
            JsonValueKind.Array => JsonSerializer.SerializeToElement(value.EnumerateArray().Select(Keyless)),
            JsonValueKind.String => JsonSerializer.SerializeToElement(KeylessAddress.Of(value.GetString()!)),
            _ => value,
        };
}
