using System.IO.Compression;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace BusyBirdNet.Sources.Http;

/// <summary>
/// Undoes the compression of a body. Servers compress twice, compress without saying so, and name an encoding that they
/// did not use, so the bytes count for more than the <c>Content-Encoding</c> header.
/// </summary>
internal static class ContentDecoder
{
    public const string Accepted = "gzip, deflate, br";

    private const int MaxLayers = 4;
    private const int SampleBytes = 512;

    // Compressed data has a control character in about every ninth byte.
    private const int MinBytesPerControlInText = 40;

    // A frame says how much memory its decoder must set aside. This allows 32 MiB.
    private const int MaxZstdWindowLog = 25;

    private enum Format
    {
        Gzip,
        Zlib,
        RawDeflate,
        Brotli,
        Zstd,
    }

    /// <exception cref="OverflowException">A layer holds more than <paramref name="maxBytes"/>.</exception>
    /// <exception cref="InvalidDataException">The body is damaged.</exception>
    /// <exception cref="NotSupportedException">The encoding, which is the message, cannot be read.</exception>
    public static byte[] Decode(byte[] body, string? contentEncoding, long maxBytes)
    {
        // The encoding that was applied last is listed last.
        var declared = new Stack<string>(ParseHeader(contentEncoding));
        for (var layers = 0; layers <= MaxLayers; layers++)
        {
            if (RemoveLayer(body, declared, maxBytes) is not { } inner)
            {
                return body;
            }

            body = inner;
        }

        throw new InvalidDataException();
    }

    /// <summary>For a body that does not end, and so has to be taken at its header's word.</summary>
    /// <exception cref="NotSupportedException">The encoding, which is the message, cannot be read.</exception>
    public static Stream DecodeStream(Stream body, string? contentEncoding)
    {
        foreach (var name in ParseHeader(contentEncoding).Reverse())
        {
            if (FormatsNamed(name) is not [var format, ..])
            {
                throw new NotSupportedException(name);
            }

            body = Open(format, body);
        }

        return body;
    }

    private static IEnumerable<string> ParseHeader(string? contentEncoding)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var names = (contentEncoding ?? "").ToLowerInvariant().Split(',', Tidy);
        return names.Where(name => name is not ("identity" or "none" or "utf-8" or "utf8")).TakeLast(MaxLayers + 1);
    }

    /// <summary>Returns null if the body is not compressed.</summary>
    private static byte[]? RemoveLayer(byte[] body, Stack<string> declared, long maxBytes)
    {
        if (FormatBySignature(body) is { } signed)
        {
            declared.TryPop(out _);
            return TryDecompress(signed, body, maxBytes) ?? throw new InvalidDataException();
        }

        if (declared.TryPop(out var name))
        {
            return RemoveDeclaredLayer(body, name, isInnermost: declared.Count == 0, maxBytes);
        }

        if (IsText(body))
        {
            return null;
        }

        if (UnsupportedFormatOf(body) is { } format)
        {
            throw new NotSupportedException(format);
        }

        return Guess(body, maxBytes);
    }

    private static byte[]? RemoveDeclaredLayer(byte[] body, string name, bool isInnermost, long maxBytes)
    {
        var formats = FormatsNamed(name);
        var isPlain = body.Length == 0 || IsDocument(body);
        foreach (var format in formats)
        {
            // Plain text that is called deflate may well inflate to some bytes of nonsense.
            var inner = TryDecompress(format, body, maxBytes);
            if (inner is not null && (!isPlain || (isInnermost && IsDocument(inner))))
            {
                return inner;
            }
        }

        if (isPlain)
        {
            return null;
        }

        if (Guess(body, maxBytes) is { } guessed)
        {
            return guessed;
        }

        throw formats.Length == 0 ? new NotSupportedException(name) : new InvalidDataException();
    }

    /// <summary>Tries the formats that have no signature.</summary>
    private static byte[]? Guess(byte[] body, long maxBytes)
    {
        Format[] formats = [Format.Zlib, Format.Brotli, Format.RawDeflate];
        var results = formats.Select(format => TryDecompress(format, body, maxBytes)).OfType<byte[]>();
        return results.FirstOrDefault(inner => IsDocument(inner) || FormatBySignature(inner) is not null);
    }

    private static Format[] FormatsNamed(string name) =>
        name switch
        {
            "gzip" or "x-gzip" => [Format.Gzip],
            "deflate" or "x-deflate" => [Format.Zlib, Format.RawDeflate],
            "br" => [Format.Brotli],
            "zstd" => [Format.Zstd],
            _ => [],
        };

    private static Format? FormatBySignature(ReadOnlySpan<byte> body) =>
        body switch
        {
            [0x1F, 0x8B, ..] => Format.Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Format.Zstd,
            _ => null,
        };

    private static string? UnsupportedFormatOf(ReadOnlySpan<byte> body) =>
        body switch
        {
            [0x1F, 0x9D, ..] => "compress",
            [0x42, 0x5A, 0x68, ..] => "bzip2",
            [0xFD, 0x37, 0x7A, 0x58, 0x5A, ..] => "xz",
            [0x50, 0x4B, 0x03, 0x04, ..] => "zip",
            _ => null,
        };

    private static bool IsText(ReadOnlySpan<byte> body)
    {
        var sample = body[..Math.Min(body.Length, SampleBytes)];
        var controls = 0;
        foreach (var value in sample)
        {
            if ((char)value is < ' ' and not ('\t' or '\n' or '\r' or '\e'))
            {
                controls++;
            }
        }

        var isUtf16 = body is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];
        return isUtf16 || controls * MinBytesPerControlInText <= sample.Length;
    }

    /// <summary>Whether the bytes are text that starts as markup, JSON or a twtxt file does.</summary>
    private static bool IsDocument(ReadOnlySpan<byte> body)
    {
        var start = body.TrimStart(" \t\r\n"u8);
        var hasByteOrderMark = start is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];
        var startsLikeDocument = start.Length > 0 && (char)start[0] is '<' or '{' or '[' or '#' or '1' or '2';
        return IsText(body) && (hasByteOrderMark || startsLikeDocument);
    }

    /// <summary>Returns null if the body is not of this format, or is damaged.</summary>
    private static byte[]? TryDecompress(Format format, byte[] body, long maxBytes)
    {
        try
        {
            using var stream = Open(format, new MemoryStream(body));
            var inner = BodyReader.ReadToEnd(stream, maxBytes);

            // The decoders take data that stops short for an end, so nothing at all may come of a wrong format.
            return inner.Length > 0 || FormatBySignature(body) == format ? inner : null;
        }
        catch (Exception exception)
            when (exception is InvalidDataException or InvalidOperationException or IOException or ZstdException)
        {
            return null;
        }
    }

    private static Stream Open(Format format, Stream compressed) =>
        format switch
        {
            Format.Gzip => new GZipStream(compressed, CompressionMode.Decompress),
            Format.Zlib => new ZLibStream(compressed, CompressionMode.Decompress),
            Format.RawDeflate => new DeflateStream(compressed, CompressionMode.Decompress),
            Format.Brotli => new BrotliStream(compressed, CompressionMode.Decompress),
            _ => OpenZstd(compressed),
        };

    private static DecompressionStream OpenZstd(Stream compressed)
    {
        var stream = new DecompressionStream(compressed, leaveOpen: false);
        stream.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, MaxZstdWindowLog);
        return stream;
    }
}
