namespace BusyBirdNet.Sources.Http;

/// <summary>Reads the body of a response or a file into memory, up to a limit, and decompresses it.</summary>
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
        string? contentEncoding,
        OutboundSettings settings,
        CancellationToken cancellation
    )
    {
        var maxBytes = settings.MaxDocumentMiB * BytesPerMiB;
        try
        {
            var body = await ReadAndCloseAsync(stream, maxBytes, cancellation);
            return ContentDecoder.Decode(body, contentEncoding, maxBytes);
        }
        catch (OverflowException)
        {
            throw FetchErrors.TooLarge(address, settings);
        }
        catch (NotSupportedException unknown)
        {
            throw FetchErrors.UnknownEncoding(address, unknown.Message);
        }
    }

    /// <summary>Returns no bytes if the body is too long or cannot be read, as the status then says enough.</summary>
    public static async Task<byte[]> ReadErrorAsync(
        HttpContent content,
        string? contentEncoding,
        CancellationToken cancellation
    )
    {
        try
        {
            var stream = await content.ReadAsStreamAsync(cancellation);
            var body = await ReadAndCloseAsync(stream, MaxErrorBytes, cancellation);
            return ContentDecoder.Decode(body, contentEncoding, MaxErrorBytes);
        }
        catch (Exception exception)
            when (exception is OverflowException or IOException or InvalidDataException or NotSupportedException)
        {
            return [];
        }
    }

    /// <exception cref="OverflowException">The stream holds more than <paramref name="maxBytes"/>.</exception>
    public static byte[] ReadToEnd(Stream stream, long maxBytes)
    {
        using var body = new MemoryStream();
        var buffer = new byte[BufferBytes];
        int count;
        do
        {
            count = stream.Read(buffer);
            Append(body, buffer.AsSpan(0, count), maxBytes);
        } while (count > 0);

        return body.ToArray();
    }

    /// <exception cref="OverflowException">The stream holds more than <paramref name="maxBytes"/>.</exception>
    private static async Task<byte[]> ReadAndCloseAsync(Stream stream, long maxBytes, CancellationToken cancellation)
    {
        await using (stream)
        {
            using var body = new MemoryStream();
            var buffer = new byte[BufferBytes];
            int count;
            do
            {
                count = await stream.ReadAsync(buffer, cancellation);
                Append(body, buffer.AsSpan(0, count), maxBytes);
            } while (count > 0);

            return body.ToArray();
        }
    }

    private static void Append(MemoryStream body, ReadOnlySpan<byte> bytes, long maxBytes)
    {
        if (body.Length + bytes.Length > maxBytes)
        {
            throw new OverflowException();
        }

        body.Write(bytes);
    }
}
