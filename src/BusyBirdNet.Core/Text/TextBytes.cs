using System.Text;
using System.Text.Unicode;

namespace BusyBirdNet.Core.Text;

/// <summary>Brings text as people save it into UTF-8. It goes by marks and declarations, and never guesses a code page.</summary>
public static class TextBytes
{
    /// <param name="subject">What the bytes are, to begin an error with.</param>
    /// <param name="charset">What the sender says that they are in.</param>
    public static Memory<byte> ToUtf8(Memory<byte> bytes, string subject, string? charset = null)
    {
        // What we read starts with ASCII, so zero bytes give the width away even without a byte-order mark.
        var encoding = bytes.Span switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, ..] => new UTF32Encoding(true, false, true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xFE, 0xFF, ..] or [0, _, ..] => new UnicodeEncoding(true, false, true),

            // Many clients name Latin-1 whatever they send, and legacy text is hardly ever valid UTF-8. ISO-2022 is, but for its escapes.
            _ => charset is null || (Utf8.IsValid(bytes.Span) && !bytes.Span.Contains((byte)0x1B))
                ? null
                : Declared(charset),
        };
        try
        {
            bytes = encoding is null ? bytes : Encoding.UTF8.GetBytes(encoding.GetString(bytes.Span));
        }
        catch (DecoderFallbackException fault)
        {
            throw new RefusedException(
                $"{subject} is not valid {encoding!.WebName} at byte {fault.Index + 1}; save it as UTF-8."
            );
        }

        while (bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[3..];
        }

        if (!Utf8.IsValid(bytes.Span))
        {
            Utf8.ToUtf16(bytes.Span, new char[bytes.Length], out var valid, out _, replaceInvalidSequences: false);
            var line = bytes.Span[..valid].Count((byte)'\n') + 1;
            throw new RefusedException(
                $"{subject} is not UTF-8 (byte 0x{bytes.Span[valid]:X2} on line {line}); save it as UTF-8, or name its charset where that can be done."
            );
        }

        return bytes;
    }

    private static Encoding? Declared(string charset)
    {
        // As in browsers, Latin-1 means Windows-1252.
        var name = charset.Trim('"', ' ').ToLowerInvariant() switch
        {
            "utf-8" or "utf8" => null,
            "iso-8859-1" or "latin1" or "latin-1" or "us-ascii" or "cp1252" => "windows-1252",
            "cp932" or "windows-31j" => "shift_jis",
            ['c', 'p', '1', '2', '5', var last] => $"windows-125{last}",
            var other => other,
        };
        return name is null
            ? null
            : CodePagesEncodingProvider.Instance.GetEncoding(
                name,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            )
                ?? throw new RefusedException(
                    $"The charset {Excerpt.Quote(charset)} is not known; use a name such as windows-1252 or shift_jis."
                );
    }
}
