using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Publishing;

/// <summary>
/// Tells whether a status was meant for everyone where it came from. A value that is not understood counts as private.
/// </summary>
internal static class Privacy
{
    private static readonly string[] NestedStatusFields = ["retweeted_status", "quoted_status", "reblog", "quote"];

    public static bool IsPrivate(this JsonElement status) =>
        IsRestricted(status.Field("busybird").Field("visibility"))
        || IsPrivateOnItsNetwork(status)
        || NestedStatuses(status).Any(IsPrivate);

    // A script may post a network's posts just as the network gave them, and those lack our own field.
    private static bool IsPrivateOnItsNetwork(JsonElement status)
    {
        var isProtected = IsSet(status.Field("user").Field("protected")) || IsSet(status.Field("friendica_private"));
        var isMessage = !status.Field("recipient").IsAbsent() || !status.Field("recipient_screen_name").IsAbsent();
        var isLocal = IsSet(status.Field("local_only"));
        return IsRestricted(status.Field("visibility")) || isLocal || isProtected || isMessage;
    }

    private static IEnumerable<JsonElement> NestedStatuses(JsonElement status) =>
        NestedStatusFields
            .Select(name => status.Field(name))
            .Append(status.Field("quote").Field("quoted_status"))
            .Append(status.Field("pleroma").Field("quote"))
            .Where(nested => nested.ValueKind == JsonValueKind.Object);

    private static bool IsRestricted(JsonElement visibility) =>
        !visibility.IsAbsent() && visibility.Text() is not ("public" or "unlisted");

    private static bool IsSet(JsonElement flag) =>
        !flag.IsAbsent() && flag.ValueKind != JsonValueKind.False && flag.Text() is not ("false" or "0");
}
