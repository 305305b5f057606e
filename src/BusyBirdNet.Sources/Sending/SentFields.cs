using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>What sending reads from a status.</summary>
internal static class SentFields
{
    public static JsonElement Original(this JsonElement status) => status.Field("busybird").Field("original");

    public static string? Warning(this JsonElement status) => status.Field("busybird").Text("warning");

    /// <summary>Who it was meant for. What is not understood counts as private.</summary>
    public static Visibility Audience(this JsonElement status) =>
        status.Field("busybird").Text("visibility") switch
        {
            _ when status.Original().Text("privacy") == "visibility.none" => Visibility.None,
            null or "public" => Visibility.Public,
            "unlisted" => Visibility.Unlisted,
            "direct" => Visibility.Direct,
            _ => Visibility.Private,
        };
}
