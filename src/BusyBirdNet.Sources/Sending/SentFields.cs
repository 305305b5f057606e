using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The fields of a status that sending reads.</summary>
internal static class SentFields
{
    /// <summary>What the status's network knows it by.</summary>
    public static JsonElement Original(this JsonElement status) => status.Field("busybird").Field("original");

    public static string? Warning(this JsonElement status) => status.Field("busybird").Text("warning");

    /// <summary>The stricter of the status's audience and the account's default.</summary>
    public static Visibility AudienceOfReplyTo(this Profile profile, JsonElement status) =>
        status.Audience() > profile.DefaultVisibility ? status.Audience() : profile.DefaultVisibility;

    /// <summary>Who the status was meant for. A value that is not understood counts as private.</summary>
    public static Visibility Audience(this JsonElement status)
    {
        if (status.Original().Text("privacy") == "visibility.none")
        {
            return Visibility.None;
        }

        return status.Field("busybird").Text("visibility") switch
        {
            null or "public" => Visibility.Public,
            "unlisted" => Visibility.Unlisted,
            "direct" => Visibility.Direct,
            _ => Visibility.Private,
        };
    }
}
