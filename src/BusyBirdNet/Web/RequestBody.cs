using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Web;

/// <summary>Bodies are JSON whatever their content type says, as plain <c>curl -d</c> calls them a form.</summary>
internal static class RequestBody
{
    // A client can claim any length, so no more than this is set aside before the bytes arrive.
    private const int MaxInitialBufferBytes = 1024 * 1024;

    public static async Task<Memory<byte>> ReadBytesAsync(this HttpRequest request)
    {
        var capacity = (int)Math.Min(request.ContentLength ?? 0, MaxInitialBufferBytes);
        using var body = new MemoryStream(capacity);
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }

    public static string? Charset(this HttpRequest request) => request.GetTypedHeaders().ContentType?.Charset.Value;

    /// <summary>A JSON object. No body, or null, counts as an empty one.</summary>
    public static async Task<JsonElement> ReadObjectAsync(this HttpRequest request)
    {
        var bytes = await request.ReadBytesAsync();
        if (bytes.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return SettingsJson.Empty;
        }

        using var document = JsonText.Parse(bytes, "The body");
        return document.RootElement.ValueKind switch
        {
            JsonValueKind.Object => document.RootElement.Clone(),
            JsonValueKind.Null => SettingsJson.Empty,
            _ => throw new RefusedException("The body must be a JSON object, in curly brackets."),
        };
    }
}
