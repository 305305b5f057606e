using System.Text;
using System.Text.Unicode;

namespace BusyBirdNet.Core.Text;

/// <summary>
/// Converts text, as people save it, to UTF-8. It goes by byte-order marks and declared charsets, and never guesses a
/// code page.
/// </summary>
public static class TextBytes
{
    private const byte Escape = 0x1B;

    /// <param name="subject">What the bytes are, to begin an error with.</param>
    /// <param name="charset">The charset that the sender declared.</param>
    public static Memory<byte> ToUtf8(Memory<byte> bytes, string subject, string? charset = null)
    {
        var encoding = DetectWideEncoding(bytes.Span);
        if (encoding is null && charset is not null && !LooksLikeUtf8(bytes.Span))
        {
            encoding = FindLegacyEncoding(charset);
        }

        var utf8 = encoding is null ? bytes : Transcode(bytes.Span, encoding, subject);
        while (utf8.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            utf8 = utf8[Encoding.UTF8.Preamble.Length..];
        }

        if (!Utf8.IsValid(utf8.Span))
        {
            throw NotUtf8(utf8.Span, subject);
        }

        return utf8;
    }

    // What we read starts with ASCII, so zero bytes give the width away even without a byte-order mark.
    private static Encoding? DetectWideEncoding(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => StrictUtf32(bigEndian: false),
            [0, 0, ..] => StrictUtf32(bigEndian: true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => StrictUtf16(bigEndian: false),
            [0xFE, 0xFF, ..] or [0, _, ..] => StrictUtf16(bigEndian: true),
            _ => null,
        };

    private static UTF32Encoding StrictUtf32(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidCharacters: true);

    private static UnicodeEncoding StrictUtf16(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);

    // Many clients declare Latin-1 whatever they send, and legacy text is hardly ever valid UTF-8. ISO-2022 is the
    // exception, and is known by its escapes.
    private static bool LooksLikeUtf8(ReadOnlySpan<byte> bytes) => Utf8.IsValid(bytes) && !bytes.Contains(Escape);

    /// <summary>The encoding that a charset names, or null for UTF-8.</summary>
    private static Encoding? FindLegacyEncoding(string charset)
    {
        // As in browsers, Latin-1 means Windows-1252.
        var name = charset.Trim('"', ' ').ToLowerInvariant() switch
        {
            "utf-8" or "utf8" => null,
            "iso-8859-1" or "latin1" or "latin-1" or "us-ascii" or "cp1252" => "windows-1252",
            "cp932" or "windows-31j" => "shift_jis",
            ['c', 'p', '1', '2', '5', var lastDigit] => $"windows-125{lastDigit}",
            var other => other,
        };
        if (name is null)
        {
            return null;
        }

        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(
            name,
            EncoderFallback.ExceptionFallback,
            DecoderFallback.ExceptionFallback
        );
        return encoding
            ?? throw new RefusedException(
                $"The charset {Excerpt.Quote(charset)} is not known; use a name such as windows-1252 or shift_jis."
            );
    }

    private static byte[] Transcode(ReadOnlySpan<byte> bytes, Encoding encoding, string subject)
    {
        try
        {
            return Encoding.UTF8.GetBytes(encoding.GetString(bytes));
        }
        catch (DecoderFallbackException exception)
        {
            throw new RefusedException(
                $"{subject} is not valid {encoding.WebName} at byte {exception.Index + 1}; save it as UTF-8."
            );
        }
    }

    private static RefusedException NotUtf8(ReadOnlySpan<byte> bytes, string subject)
    {
        Utf8.ToUtf16(bytes, new char[bytes.Length], out var validLength, out _, replaceInvalidSequences: false);
        var line = bytes[..validLength].Count((byte)'\n') + 1;
        return new RefusedException(
            $"{subject} is not UTF-8 (byte 0x{bytes[validLength]:X2} on line {line}); "
                + "save it as UTF-8, or name its charset where that can be done."
        );
    }
}
