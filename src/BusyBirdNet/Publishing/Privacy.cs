using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Publishing;

/// <summary>Whether a status was meant for everyone where it came from. What is not understood counts as private.</summary>
internal static class Privacy
{
    private static readonly string[] Carried = ["retweeted_status", "quoted_status", "reblog"];

    // Besides our own field, those of a network's posts that were posted as the network gave them.
    public static bool IsPrivate(this JsonElement status) =>
        IsNarrow(status.Field("busybird").Field("visibility"))
        || IsNarrow(status.Field("visibility"))
        || IsSet(status.Field("user").Field("protected"))
        || IsSet(status.Field("friendica_private"))
        || !status.Field("recipient").IsAbsent()
        || !status.Field("recipient_screen_name").IsAbsent()
        || Carried
            .Select(name => status.Field(name))
            .Append(status.Field("quote").Field("quoted_status"))
            .Any(inner => inner.ValueKind == JsonValueKind.Object && inner.IsPrivate());

    private static bool IsNarrow(JsonElement visibility) =>
        !visibility.IsAbsent() && visibility.Text() is not ("public" or "unlisted");

    private static bool IsSet(JsonElement flag) =>
        !flag.IsAbsent() && flag.ValueKind != JsonValueKind.False && flag.Text() is not ("false" or "0");
}
