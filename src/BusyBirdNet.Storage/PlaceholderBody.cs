using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Storage;

/// <summary>
/// What is served in the place of a damaged body. Leaving the status out instead would make counts disagree with
/// lists, and a short page would look like the last one.
/// </summary>
internal static class PlaceholderBody
{
    private const string Text = "This item is damaged on the disk and cannot be shown. See Settings to recover it.";

    private static readonly JsonSerializerOptions Options = new() { Encoder = JsonText.Encoder };

    public static byte[] For(StatusEntry entry)
    {
        var placeholder = new
        {
            id = entry.Id,
            created_at = StatusTime.Format(DateTimeOffset.FromUnixTimeSeconds(entry.CreatedAt)),
            text = Text,
            user = new { screen_name = entry.Author },

            // The original may have been private, so this must not be published.
            busybird = new { damaged = true, visibility = "direct" },
        };
        return JsonSerializer.SerializeToUtf8Bytes(placeholder, Options);
    }

    /// <summary>Whether the body is a placeholder, or was made from one.</summary>
    public static bool Is(ReadOnlySpan<byte> body) => body.IndexOf(",\"busybird\":{\"damaged\":true"u8) >= 0;
}
