using System.Text;
using System.Text.Unicode;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Mail;

/// <summary>
/// Turns a part's bytes into text. Mail declares its charset more truly than the web does, and has some that look like
/// ASCII, so the declared one is believed unless the bytes rule it out.
/// </summary>
internal static class MailCharsets
{
    private const int Windows1252 = 1252;

    public static string Decode(ReadOnlySpan<byte> bytes, string? charset)
    {
        var label = charset?.Trim('"', '\'', ' ').ToLowerInvariant() ?? "";
        var isUtf8 =
            !Ascii.IsValid(bytes) && Utf8.IsValid(bytes) && !label.StartsWith("utf-16", StringComparison.Ordinal);
        var text = isUtf8 ? null : FindEncoding(label, bytes)?.GetString(bytes);
        if (text is null || text.Contains('\uFFFD'))
        {
            return Charsets.Decode(bytes, label);
        }

        // Its line ends and control characters are still to be tidied.
        return Charsets.Decode(Encoding.UTF8.GetBytes(text), httpCharset: null);
    }

    /// <summary>Null for a label that is unknown, or that programs give by default.</summary>
    private static Encoding? FindEncoding(string label, ReadOnlySpan<byte> bytes) =>
        label switch
        {
#pragma warning disable SYSLIB0001 // The text is sanitised after it is decoded, so UTF-7 can hide nothing.
            "utf-7" or "unicode-1-1-utf-7" => Encoding.UTF7,
#pragma warning restore SYSLIB0001
            "utf-16le" => Encoding.Unicode,
            "utf-16be" => Encoding.BigEndianUnicode,
            "utf-16" when bytes is [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            "utf-16" => Encoding.BigEndianUnicode,
            _ => FindCodePage(label),
        };

    private static Encoding? FindCodePage(string label)
    {
        var provider = CodePagesEncodingProvider.Instance;
        var codePage = provider.GetEncoding(label)?.CodePage;
        return codePage is null or Windows1252
            ? null
            : provider.GetEncoding(
                codePage.Value,
                EncoderFallback.ReplacementFallback,
                new DecoderReplacementFallback("\uFFFD")
            );
    }
}
