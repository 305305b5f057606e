using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>What a network answered to an operation that it carried out.</summary>
/// <param name="Id">The network's id of what it made.</param>
/// <param name="Status">The post as it is after the operation.</param>
internal sealed record SendReceipt(string? Id = null, string? Url = null, JsonElement? Status = null)
{
    /// <summary>For an operation that makes nothing.</summary>
    public static SendReceipt Done { get; } = new();

    public static SendReceipt Of(JsonElement status) =>
        new(status.Original().Text("id"), status.Field("busybird").Text("status_permalink"), status);
}
