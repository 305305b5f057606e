using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Twtxt;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A source's place without its session, and without the keys in the addresses that it remembers.</summary>
internal static class PortableCursor
{
    // The networks' places are ids, which may look like addresses with keys and must stay whole.
    public static ImmutableDictionary<string, JsonElement> Of(ImmutableDictionary<string, JsonElement> cursor) =>
        cursor
            .Remove(BlueskyClient.Slot)
            .ToImmutableDictionary(
                slot => slot.Key,
                slot => slot.Key is FeedSource.Slot or TwtxtSource.Slot ? Keyless(slot.Value) : slot.Value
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
