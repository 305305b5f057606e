using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;

namespace BusyBirdNet.Exchange;

/// <summary>Cuts JSON Lines of any size into parts that fit in a request. Any other file is one part.</summary>
internal static partial class UploadParts
{
    private const int BytesPerMiB = 1024 * 1024;

    // The least that Limits.RequestMiB can be.
    private const int PartBytes = BytesPerMiB;
    private const int SpareBytes = 1024;

    // More than the largest status, so the head of a file holds all of its first line.
    private const int HeadBytes = 16 * BytesPerMiB;

    // The second form is how UTF-8's byte order mark looks when it is read as Latin-1.
    private const string ByteOrderMark = @"(\uFEFF|\u00EF\u00BB\u00BF)";
    private const string ObjectOnOneLine = @"\{(?>[^\r\n]*)(?<=\}[ \t]*)";
    private const string StartOfNextObject = @"\{";

    /// <param name="maxBytes">The limit for a file that cannot be cut.</param>
    public static async Task<ImportResult> SendAsync(Stream input, long maxBytes, Func<byte[], Task<ImportResult>> send)
    {
        var total = new ImportResult(0);
        await foreach (var part in ReadPartsAsync(input, maxBytes))
        {
            try
            {
                var result = await send(part.Bytes);
                total = result with { Count = total.Count + result.Count };
            }
            catch (RefusedException refusal) when (part.FirstLine > 1)
            {
                var context = $"After {total.Count} new statuses, the part that starts at line {part.FirstLine}";
                throw new RefusedException($"{context} was refused: {refusal.Message}", refusal.Reason, refusal);
            }
        }

        return total;
    }

    private static async IAsyncEnumerable<Part> ReadPartsAsync(Stream input, long maxBytes)
    {
        var pipe = PipeReader.Create(input, new StreamPipeReaderOptions(bufferSize: PartBytes));
        var head = await PeekAsync(pipe, HeadBytes);
        var (inputEncoding, partEncoding) = ChooseEncodings(head);
        var shouldCut = head.Length > PartBytes && JsonLinesStart().IsMatch(inputEncoding.GetString(head));
        if (!shouldCut)
        {
            yield return await ReadWholeAsync(pipe, maxBytes);
            yield break;
        }

        using var reader = new StreamReader(pipe.AsStream(), inputEncoding, detectEncodingFromByteOrderMarks: false);
        await foreach (var part in CutAtLinesAsync(reader, partEncoding))
        {
            yield return part;
        }
    }

    /// <summary>UTF-16 is known by its byte order mark, and is sent as UTF-8.</summary>
    private static (Encoding Input, Encoding Parts) ChooseEncodings(byte[] head) =>
        head switch
        {
            // With a zero after it, this mark would be that of UTF-32.
            [0xFF, 0xFE, not 0, ..] => (Encoding.Unicode, Encoding.UTF8),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, Encoding.UTF8),

            // Latin-1 passes any bytes on as they are, for the server to decode.
            _ => (Encoding.Latin1, Encoding.Latin1),
        };

    private static async Task<Part> ReadWholeAsync(PipeReader pipe, long maxBytes)
    {
        var bytes = await PeekAsync(pipe, maxBytes + 1);
        if (bytes.Length > maxBytes)
        {
            throw new RefusedException(
                $"The file is larger than {maxBytes / BytesPerMiB} MiB, and only JSON Lines can be sent in parts.",
                Refusal.TooLarge
            );
        }

        return new Part(bytes, FirstLine: 1);
    }

    private static async IAsyncEnumerable<Part> CutAtLinesAsync(StreamReader reader, Encoding encoding)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var firstLine = 1L;
        var lineNumber = 0L;
        while (await reader.ReadLineAsync() is { } line)
        {
            lineNumber++;
            var mayCutHere = buffer.WrittenCount > 0 && !string.IsNullOrWhiteSpace(line);
            if (mayCutHere && buffer.WrittenCount + encoding.GetByteCount(line) >= PartBytes - SpareBytes)
            {
                yield return new Part(buffer.WrittenSpan.ToArray(), firstLine);
                buffer.ResetWrittenCount();
                firstLine = lineNumber;
            }

            encoding.GetBytes(line + "\n", buffer);
        }

        yield return new Part(buffer.WrittenSpan.ToArray(), firstLine);
    }

    /// <summary>At least this many bytes, or all that there are. They stay in the pipe.</summary>
    private static async Task<byte[]> PeekAsync(PipeReader pipe, long count)
    {
        var read = await pipe.ReadAsync();
        while (!read.IsCompleted && read.Buffer.Length < count)
        {
            pipe.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            read = await pipe.ReadAsync();
        }

        var bytes = read.Buffer.ToArray();
        pipe.AdvanceTo(read.Buffer.Start);
        return bytes;
    }

    [GeneratedRegex($@"\A{ByteOrderMark}?\s*{ObjectOnOneLine}\s+{StartOfNextObject}", RegexOptions.ExplicitCapture)]
    private static partial Regex JsonLinesStart();

    /// <param name="FirstLine">The number that the part's first line has in the file.</param>
    private sealed record Part(byte[] Bytes, long FirstLine);
}
