using System.IO.Compression;

namespace BusyBirdNet.Sources.Http;

/// <summary>Reads the body of a response or a file into memory, up to a limit.</summary>
internal static class BodyReader
{
    private const int MaxErrorBytes = 64 * 1024;
    private const int BufferBytes = 16 * 1024;
    private const long BytesPerMiB = 1024 * 1024;

    public static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    /// <exception cref="SourceException">The document is larger than the settings allow.</exception>
    public static async Task<byte[]> ReadDocumentAsync(
        Uri address,
        Stream stream,
        OutboundSettings settings,
        CancellationToken cancellation
    )
    {
        var maxBytes = settings.MaxDocumentMiB * BytesPerMiB;
        try
        {
            var body = await ReadAndCloseAsync(stream, maxBytes, cancellation);
            if (!body.AsSpan().StartsWith(GzipSignature))
            {
                return body;
            }

            // Some documents are compressed without saying so, as a file named feed.xml.gz is.
            var decompressed = new GZipStream(new MemoryStream(body), CompressionMode.Decompress);
            return await ReadAndCloseAsync(decompressed, maxBytes, cancellation);
        }
        catch (OverflowException)
        {
            throw FetchErrors.TooLarge(address, settings);
        }
    }

    /// <summary>Returns no bytes if the body is too long or cannot be read, as the status then says enough.</summary>
    public static async Task<byte[]> ReadErrorAsync(HttpContent content, CancellationToken cancellation)
    {
        try
        {
            var stream = await content.ReadAsStreamAsync(cancellation);
            return await ReadAndCloseAsync(stream, MaxErrorBytes, cancellation);
        }
        catch (Exception exception)
            when (exception is OverflowException or IOException or InvalidDataException or InvalidOperationException)
        {
            return [];
        }
    }

    /// <exception cref="OverflowException">The stream holds more than <paramref name="maxBytes"/>.</exception>
    private static async Task<byte[]> ReadAndCloseAsync(Stream stream, long maxBytes, CancellationToken cancellation)
    {
        await using (stream)
        {
            using var body = new MemoryStream();
            var buffer = new byte[BufferBytes];
            while (body.Length < maxBytes)
            {
                var wanted = (int)Math.Min(buffer.Length, maxBytes - body.Length);
                var count = await stream.ReadAsync(buffer.AsMemory(0, wanted), cancellation);
                if (count == 0)
                {
                    break;
                }

                body.Write(buffer, 0, count);
            }

            if (body.Length == maxBytes && await stream.ReadAsync(buffer, cancellation) > 0)
            {
                throw new OverflowException();
            }

            return body.ToArray();
        }
    }
}
