using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The body of a request that changes something.</summary>
internal sealed record Payload(byte[] Bytes, string? Type)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        Encoder = JsonText.Encoder,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>An empty body. With none at all, the HTTP client repeats a request whose connection is cut.</summary>
    public static Payload None { get; } = new([], null);

    /// <summary>Members that are null are left out.</summary>
    public static Payload Json(object value) =>
        new(JsonSerializer.SerializeToUtf8Bytes(value, Options), "application/json");

    /// <summary>Fields without a value are left out.</summary>
    public static Payload Form(params IEnumerable<(string Name, string? Value)> fields)
    {
        var pairs = fields
            .Where(field => field.Value is not null)
            .Select(field => $"{Uri.EscapeDataString(field.Name)}={Uri.EscapeDataString(field.Value!)}");
        return new(Encoding.ASCII.GetBytes(string.Join('&', pairs)), "application/x-www-form-urlencoded");
    }

    /// <param name="beforeWrite">Called once there is a connection, before the first byte is written to it.</param>
    public HttpContent ToContent(Action beforeWrite)
    {
        var content = new NotifyingContent(Bytes, beforeWrite);
        content.Headers.ContentType = Type is null ? null : new MediaTypeHeaderValue(Type);
        return content;
    }

    private sealed class NotifyingContent(byte[] bytes, Action beforeWrite) : HttpContent
    {
        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override async Task SerializeToStreamAsync(
            Stream stream,
            TransportContext? context,
            CancellationToken cancellationToken
        )
        {
            beforeWrite();
            await stream.WriteAsync(bytes, cancellationToken);
        }

        protected override bool TryComputeLength(out long length)
        {
            length = bytes.Length;
            return true;
        }
    }
}
