using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace BusyBirdNet.Core.Text;

/// <summary>The one place where JSON from outside is decoded and parsed.</summary>
public static class JsonText
{
    public const int MaxDepth = 64;

    private const int MaxCauseLength = 160;

    /// <summary>Our JSON is never embedded in a page, so only what JSON itself requires is escaped.</summary>
    public static JavaScriptEncoder Encoder => JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    /// <param name="bytes">UTF-8, UTF-16 or UTF-32. They may be changed, and must outlive the document.</param>
    /// <param name="subject">What the bytes are, to begin an error with: "The body".</param>
    /// <param name="relaxed">Allows comments and trailing commas.</param>
    public static JsonDocument Parse(Memory<byte> bytes, string subject, bool relaxed = false, int maxDepth = MaxDepth)
    {
        var utf8 = Decode(bytes, subject);
        var options = new JsonDocumentOptions
        {
            MaxDepth = maxDepth,
            AllowTrailingCommas = relaxed,
            CommentHandling = relaxed ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
        };
        try
        {
            return JsonDocument.Parse(utf8, options);
        }
        catch (JsonException exception)
        {
            throw Invalid(exception, subject);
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
        var byteOrderMark = "\uFEFF"u8;
        var reader = new Utf8JsonReader(utf8.StartsWith(byteOrderMark) ? utf8[byteOrderMark.Length..] : utf8, options);
        try
        {
            while (reader.Read())
            {
                var opensContainer = reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray;
                if (opensContainer && reader.CurrentDepth >= maxDepth)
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
        JsonRepair.BlankSeparators(utf8.Span);
        JsonRepair.ReplaceLoneSurrogates(utf8.Span);
        if (utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            throw new RefusedException($"{subject} is not valid JSON: it is empty.");
        }

        return utf8;
    }

    internal static RefusedException Invalid(JsonException exception, string subject)
    {
        // The parser quotes a bad literal along with all that follows it, which may hold a secret.
        var isBadLiteral = exception.Message.Contains("invalid JSON literal", StringComparison.Ordinal);
        var cause = isBadLiteral ? "text must be in double quotes" : exception.Message.Split(". ")[0];
        var location = $"line {exception.LineNumber + 1}, byte {exception.BytePositionInLine + 1}";
        return new RefusedException(
            $"{subject} is not valid JSON at {location}: {Excerpt.Line(cause, MaxCauseLength)}.",
            cause: exception
        );
    }

    /// <summary>Copies valid JSON without the white space between its tokens, and with each token as written.</summary>
    internal static void WriteCompact(ReadOnlySpan<byte> json, IBufferWriter<byte> output)
    {
        var isSingleToken = json[0] is not ((byte)'{' or (byte)'[');
        if (isSingleToken)
        {
            output.Write(json);
            return;
        }

        var target = output.GetSpan(json.Length);
        var length = 0;
        var inString = false;
        var escaped = false;
        foreach (var next in json)
        {
            var isSpaceBetweenTokens = !inString && next <= ' ';
            if (isSpaceBetweenTokens)
            {
                continue;
            }

            target[length++] = next;
            if (next == '"' && !escaped)
            {
                inString = !inString;
            }

            escaped = next == '\\' && !escaped;
        }

        output.Advance(length);
    }
}
