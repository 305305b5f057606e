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

    /// <summary>A form with one file. Fields without a value are left out.</summary>
    public static Payload Multipart(
        string name,
        DraftPicture picture,
        params IEnumerable<(string Name, string? Value)> fields
    )
    {
        var boundary = Guid.NewGuid().ToString("N");
        string Start(string partName) => $"--{boundary}\r\nContent-Disposition: form-data; name=\"{partName}\"";

        var parts = fields
            .Where(field => field.Value is not null)
            .Select(field => $"{Start(field.Name)}\r\n\r\n{field.Value}\r\n");
        var file = $"{Start(name)}; filename=\"{picture.FileName}\"\r\nContent-Type: {picture.Type}\r\n\r\n";
        var before = Encoding.UTF8.GetBytes(string.Concat(parts) + file);
        var after = Encoding.UTF8.GetBytes($"\r\n--{boundary}--\r\n");
        return new([.. before, .. picture.Bytes, .. after], $"multipart/form-data; boundary={boundary}");
    }

    /// <param name="beforeWrite">Called once there is a connection, before the first byte is written to it.</param>
    public HttpContent ToContent(Action beforeWrite)
    {
        var content = new NotifyingContent(Bytes, beforeWrite);
        content.Headers.ContentType = Type is null ? null : MediaTypeHeaderValue.Parse(Type);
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
