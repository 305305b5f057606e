using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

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
    public static JsonDocument Parse(Memory<byte> bytes, string subject, bool relaxed = false, int maxDepth = MaxDepth)
    {
        var utf8 = Decode(bytes, subject);
        try
        {
            return JsonDocument.Parse(
                utf8,
                new JsonDocumentOptions
                {
                    MaxDepth = maxDepth,
                    AllowTrailingCommas = relaxed,
                    CommentHandling = relaxed ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
                }
            );
        }
        catch (JsonException fault)
        {
            throw Invalid(fault, subject);
        }
    }

    /// <summary>Whether JSON is nested beyond the depth before it ends or goes wrong in another way.</summary>
    public static bool IsTooDeep(ReadOnlySpan<byte> utf8, int maxDepth)
    {
        var options = new JsonReaderOptions
        {
            MaxDepth = int.MaxValue,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        var reader = new Utf8JsonReader(utf8.StartsWith("\uFEFF"u8) ? utf8[3..] : utf8, options);
        try
        {
            while (reader.Read())
            {
                if (
                    reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray
                    && reader.CurrentDepth >= maxDepth
                )
                {
                    return true;
                }
            }

            return false;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    /// <summary>The bytes as UTF-8 that a parser can be given.</summary>
    internal static Memory<byte> Decode(Memory<byte> bytes, string subject, string? charset = null)
    {
        var utf8 = TextBytes.ToUtf8(bytes, subject, charset);
        BlankSeparators(utf8.Span);
        MendLoneSurrogates(utf8.Span);
        return utf8.Span.Trim(" \t\r\n"u8).IsEmpty
            ? throw new RefusedException($"{subject} is not valid JSON: it is empty.")
            : utf8;
    }

    internal static RefusedException Invalid(JsonException fault, string subject)
    {
        // A bad literal is quoted along with all that follows it, which may hold a secret.
        var cause = fault.Message.Contains("invalid JSON literal", StringComparison.Ordinal)
            ? "text must be in double quotes"
            : fault.Message.Split(". ")[0];
        return new(
            $"{subject} is not valid JSON at line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1}: {Excerpt.Line(cause, 160)}.",
            cause: fault
        );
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

    // Between values: the mark of a file that was joined on, jq --seq's separator, and DOS's end of file.
    private static void BlankSeparators(Span<byte> json)
    {
        for (var rest = json; rest.IndexOf("\n\uFEFF"u8) is >= 0 and var at; rest = rest[(at + 4)..])
        {
            rest.Slice(at + 1, 3).Fill((byte)' ');
        }

        for (var at = json.IndexOf((byte)0x1E); at >= 0 && at < json.Length; at++)
        {
            json[at] = json[at] == 0x1E && (at == 0 || json[at - 1] == '\n') ? (byte)' ' : json[at];
        }

        json[json.TrimEnd("\u001A\0"u8).Length..].Fill((byte)' ');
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
        json.Length >= 6
        && json.StartsWith("\\u"u8)
        && ushort.TryParse(json[2..6], NumberStyles.AllowHexSpecifier, null, out var unit)
            ? (char)unit
            : '\0';
}
