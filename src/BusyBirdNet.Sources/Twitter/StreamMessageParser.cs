using System.Buffers;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Splits the bytes of a live stream into its JSON or XML messages, however the bytes are chunked.</summary>
internal sealed class StreamMessageParser(Poll poll)
{
    private const int BytesPerMiB = 1024 * 1024;

    private readonly ArrayBufferWriter<byte> pending = new();
    private string? closingTag;

    private static ReadOnlySpan<byte> Whitespace => " \r\n\t"u8;

    /// <summary>The messages that this chunk completes. Blank lines and unreadable messages are skipped.</summary>
    public List<JsonElement> Append(ReadOnlySpan<byte> chunk)
    {
        var messages = new List<JsonElement>();
        foreach (var line in chunk.Split((byte)'\n'))
        {
            var hasLineFeed = line.End.Value < chunk.Length;
            var end = hasLineFeed ? line.End.Value + 1 : line.End.Value;
            pending.Write(chunk[line.Start..end]);
            if (pending.WrittenCount > poll.Web.Limits.MaxDocumentMiB * BytesPerMiB)
            {
                throw FetchErrors.TooLarge(poll.Settings.Address, poll.Web.Limits);
            }

            if (!hasLineFeed)
            {
                continue;
            }

            var text = pending.WrittenSpan.Trim(Whitespace);
            if (!IsComplete(text, endsWithCrLf: chunk[line].EndsWith("\r"u8)))
            {
                continue;
            }

            if (TryParse(text) is { } message)
            {
                messages.Add(message);
            }

            pending.ResetWrittenCount();
            closingTag = null;
        }

        return messages;
    }

    private static bool IsXml(ReadOnlySpan<byte> text) => text.StartsWith("<"u8);

    private static bool IsJson(ReadOnlySpan<byte> text) => text.StartsWith("{"u8);

    /// <summary>The tag that will close the root element; null if the root's name has not arrived yet.</summary>
    private static string? FindClosingTag(ReadOnlySpan<byte> xml)
    {
        var hasDeclaration = xml.StartsWith("<?"u8);
        if (hasDeclaration)
        {
            var declarationLength = xml.IndexOf((byte)'>') + 1;
            xml = xml[declarationLength..].TrimStart(Whitespace);
        }

        var nameEnd = xml.IndexOfAny(" >\r\n"u8);
        return nameEnd > 1 ? $"</{Encoding.UTF8.GetString(xml[1..nameEnd])}>" : null;
    }

    // Both formats may break lines inside a message.
    private bool IsComplete(ReadOnlySpan<byte> text, bool endsWithCrLf)
    {
        if (IsXml(text))
        {
            closingTag ??= FindClosingTag(text);
            return closingTag is not null && text.EndsWith(Encoding.UTF8.GetBytes(closingTag));
        }

        if (endsWithCrLf || !IsJson(text))
        {
            return true;
        }

        return text.EndsWith("}"u8) && ApiReplies.Parse(text, StatusWriter.Json.MaxDepth) is not null;
    }

    private JsonElement? TryParse(ReadOnlySpan<byte> text)
    {
        try
        {
            if (IsXml(text))
            {
                return TwitterXml.ToJson(text, poll.Web.Limits.MaxXmlDepth);
            }

            return IsJson(text) ? ApiReplies.Parse(text, poll.Web.JsonDepth) : null;
        }
        catch (SourceException)
        {
            return null;
        }
    }
}
