using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;

namespace BusyBirdNet.Exchange;

/// <summary>
/// Cuts JSON Lines of any size, and long lists of articles or posts, into parts that fit in a request. Any other file
/// is one part.
/// </summary>
internal static partial class TextParts
{
    public const int BytesPerMiB = 1024 * 1024;

    // The least that Limits.RequestMiB can be.
    public const int PartBytes = BytesPerMiB;

    private const int SpareBytes = 1024;

    // Leaves room for what a document has around its list.
    private const int ListPartBytes = PartBytes - 64 * SpareBytes;

    // More than the largest status, so the head of a file holds all of its first line.
    private const int HeadBytes = 16 * BytesPerMiB;

    // The second form is how UTF-8's byte order mark looks when it is read as Latin-1.
    private const string ByteOrderMark = @"(\uFEFF|\u00EF\u00BB\u00BF)";
    private const string ObjectOnOneLine = @"\{(?>[^\r\n]*)(?<=\}[ \t]*)";
    private const string StartOfNextObject = @"\{";

    public static long MaxRequestBytes(this Limits limits) => limits.RequestMiB * (long)BytesPerMiB;

    /// <param name="length">The file's, if it is known.</param>
    public static async IAsyncEnumerable<FilePart> ReadAsync(PipeReader pipe, long? length, Limits limits)
    {
        var head = await pipe.PeekAsync(HeadBytes);
        var (inputEncoding, partEncoding) = ChooseEncodings(head);
        var isJsonLines = head.Length > PartBytes && JsonLinesStart().IsMatch(inputEncoding.GetString(head));
        if (!isJsonLines)
        {
            foreach (var part in await ReadWholeAsync(pipe, limits))
            {
                yield return part;
            }

            yield break;
        }

        using var reader = new StreamReader(pipe.AsStream(), inputEncoding, detectEncodingFromByteOrderMarks: false);
        var totalCharacters = length / inputEncoding.GetByteCount("\n");
        await foreach (var part in CutAtLinesAsync(reader, partEncoding, totalCharacters))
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

    private static async Task<IEnumerable<FilePart>> ReadWholeAsync(PipeReader pipe, Limits limits)
    {
        var bytes = await pipe.PeekAsync(limits.MaxRequestBytes() + 1);
        if (bytes.Length > limits.MaxRequestBytes())
        {
            throw new RefusedException(
                $"The file is larger than {limits.RequestMiB} MiB; only JSON Lines, archives and SQLite files may be.",
                Refusal.TooLarge
            );
        }

        var listParts = bytes.Length > PartBytes ? JsonListParts.Cut(bytes, ListPartBytes) : null;
        return listParts ?? [new FilePart(bytes)];
    }

    private static async IAsyncEnumerable<FilePart> CutAtLinesAsync(
        StreamReader reader,
        Encoding encoding,
        long? totalCharacters
    )
    {
        var buffer = new ArrayBufferWriter<byte>();
        var firstLine = 1L;
        var lineNumber = 0L;
        var characters = 0L;
        FilePart BuildPart() =>
            new(buffer.WrittenSpan.ToArray(), (double)characters / totalCharacters)
            {
                Place = firstLine > 1 ? $"the part that starts at line {firstLine}" : null,
            };

        while (await reader.ReadLineAsync() is { } line)
        {
            lineNumber++;
            var mayCutHere = buffer.WrittenCount > 0 && !string.IsNullOrWhiteSpace(line);
            if (mayCutHere && buffer.WrittenCount + encoding.GetByteCount(line) >= PartBytes - SpareBytes)
            {
                yield return BuildPart();
                buffer.ResetWrittenCount();
                firstLine = lineNumber;
            }

            encoding.GetBytes(line + "\n", buffer);
            characters += line.Length + 1;
        }

        yield return BuildPart();
    }

    [GeneratedRegex($@"\A{ByteOrderMark}?\s*{ObjectOnOneLine}\s+{StartOfNextObject}", RegexOptions.ExplicitCapture)]
    private static partial Regex JsonLinesStart();
}
