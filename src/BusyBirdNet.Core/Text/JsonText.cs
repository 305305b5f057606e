using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace BusyBirdNet.Core.Text;

/// <summary>The one place where JSON from outside is decoded and parsed.</summary>
public static class JsonText
{
    public const int MaxDepth = 64;

    /// <summary>Our JSON is never embedded in a page, so only what JSON itself requires is escaped.</summary>
    public static JavaScriptEncoder Encoder => JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    /// <param name="bytes">UTF-8, UTF-16 or UTF-32. They may be changed, and must outlive the document.</param>
    /// <param name="subject">What the bytes are, to begin an error with: "The body".</param>
    /// <param name="relaxed">Allows comments and trailing commas.</param>
    public static JsonDocument Parse(Memory<byte> bytes, string subject, bool relaxed = false)
    {
        var utf8 = Decode(bytes, subject);
        try
        {
            return JsonDocument.Parse(utf8, new JsonDocumentOptions
            {
                MaxDepth = MaxDepth,
                AllowTrailingCommas = relaxed,
                CommentHandling = relaxed ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
            });
        }
        catch (JsonException fault)
        {
            throw Invalid(fault, subject);
        }
    }

    /// <summary>The bytes as UTF-8 that a parser can be given.</summary>
    internal static Memory<byte> Decode(Memory<byte> bytes, string subject)
    {
        var utf8 = ToUtf8(bytes, subject);
        MendLoneSurrogates(utf8.Span);
        return utf8.Span.Trim(" \t\r\n"u8).IsEmpty ? throw new RefusedException($"{subject} is not valid JSON: it is empty.") : utf8;
    }

    internal static RefusedException Invalid(JsonException fault, string subject)
    {
        // A bad literal is quoted along with all that follows it, which may hold a secret.
        var cause = fault.Message.Contains("invalid JSON literal", StringComparison.Ordinal) ? "text must be in double quotes" : fault.Message.Split(". ")[0];
        return new($"{subject} is not valid JSON at line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1}: {Excerpt.Line(cause, 160)}.");
    }

    /// <summary>Copies valid JSON without the white space between its tokens, and with every token as written.</summary>
    internal static void WriteCompact(ReadOnlySpan<byte> json, IBufferWriter<byte> output)
    {
        if (json[0] is not ((byte)'{' or (byte)'['))
        {
            output.Write(json);
            return;
        }

        var target = output.GetSpan(json.Length);
        var (length, inString, escaped) = (0, false, false);
        foreach (var next in json)
        {
            if (inString || next > ' ')
            {
                target[length++] = next;
                inString ^= next == '"' && !escaped;
                escaped = next == '\\' && !escaped;
            }
        }

        output.Advance(length);
    }

    private static Memory<byte> ToUtf8(Memory<byte> bytes, string subject)
    {
        // JSON starts with ASCII, so zero bytes give the width away even without a byte-order mark.
        Encoding? wide = bytes.Span switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, ..] => new UTF32Encoding(true, false, true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xFE, 0xFF, ..] or [0, _, ..] => new UnicodeEncoding(true, false, true),
            _ => null,
        };
        try
        {
            bytes = wide is null ? bytes : Encoding.UTF8.GetBytes(wide.GetString(bytes.Span));
        }
        catch (DecoderFallbackException fault)
        {
            throw new RefusedException($"{subject} is not valid {wide!.WebName} at byte {fault.Index + 1}; save it as UTF-8.");
        }

        while (bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[3..];
        }

        if (!Utf8.IsValid(bytes.Span))
        {
            Utf8.ToUtf16(bytes.Span, new char[bytes.Length], out var valid, out _, replaceInvalidSequences: false);
            var line = bytes.Span[..valid].Count((byte)'\n') + 1;
            throw new RefusedException($"{subject} is not UTF-8 (byte 0x{bytes.Span[valid]:X2} on line {line}); save it as UTF-8.");
        }

        return bytes;
    }

    // Text cut in the middle of an emoji is common, and System.Text.Json throws whenever such a string is read.
    private static void MendLoneSurrogates(Span<byte> json)
    {
        while (json.IndexOf((byte)'\\') is >= 0 and var at && at + 2 <= json.Length)
        {
            json = json[at..];
            var unit = EscapedUnit(json);
            if (char.IsHighSurrogate(unit) && char.IsLowSurrogate(EscapedUnit(json[6..])))
            {
                json = json[6..];
            }
            else if (char.IsSurrogate(unit))
            {
                "fffd"u8.CopyTo(json[2..]);
            }

            json = json[2..];
        }
    }

    private static char EscapedUnit(ReadOnlySpan<byte> json) =>
        json.Length >= 6 && json.StartsWith("\\u"u8) && ushort.TryParse(json[2..6], NumberStyles.AllowHexSpecifier, null, out var unit) ? (char)unit : '\0';
}
