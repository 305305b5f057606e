using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;

namespace BusyBirdNet.Exchange;

/// <summary>Cuts JSON Lines of any size into parts that fit in a request. Any other file is one part.</summary>
internal static partial class UploadParts
{
    // The least that Limits.RequestMiB can be.
    private const int PartBytes = 1 << 20;

    // More than the largest status.
    private const int HeadBytes = 16 << 20;

    /// <param name="mostBytes">Of a file that cannot be cut.</param>
    public static async Task<ImportResult> SendAsync(
        Stream input,
        long mostBytes,
        Func<byte[], Task<ImportResult>> send
    )
    {
        var total = new ImportResult(0);
        await foreach (var (bytes, firstLine) in ReadAsync(input, mostBytes))
        {
            try
            {
                var imported = await send(bytes);
                total = imported with { Count = total.Count + imported.Count };
            }
            catch (RefusedException refusal) when (firstLine > 1)
            {
                throw new RefusedException(
                    $"After {total.Count} new statuses, the part that starts at line {firstLine} was refused: {refusal.Message}",
                    refusal.Reason,
                    refusal
                );
            }
        }

        return total;
    }

    private static async IAsyncEnumerable<(byte[] Bytes, long FirstLine)> ReadAsync(Stream input, long mostBytes)
    {
        var pipe = PipeReader.Create(input, new StreamPipeReaderOptions(bufferSize: PartBytes));
        var start = await PeekAsync(pipe, HeadBytes);

        // Latin-1 passes any bytes on as they are, for the server to decode.
        var (reading, writing) =
            start is [0xFF, 0xFE, not 0, ..] ? (Encoding.Unicode, Encoding.UTF8)
            : start is [0xFE, 0xFF, ..] ? (Encoding.BigEndianUnicode, Encoding.UTF8)
            : (Encoding.Latin1, Encoding.Latin1);
        if (start.Length <= PartBytes || !JsonLines().IsMatch(reading.GetString(start)))
        {
            var whole = await PeekAsync(pipe, mostBytes + 1);
            yield return (whole.Length <= mostBytes ? whole : throw TooLarge(mostBytes), 1);
            yield break;
        }

        using var lines = new StreamReader(pipe.AsStream(), reading, detectEncodingFromByteOrderMarks: false);
        var (part, first, number) = (new ArrayBufferWriter<byte>(), 1L, 1L);
        for (; await lines.ReadLineAsync() is { } line; number++)
        {
            if (
                part.WrittenCount > 0
                && !string.IsNullOrWhiteSpace(line)
                && part.WrittenCount + writing.GetByteCount(line) >= PartBytes - 1024
            )
            {
                yield return (part.WrittenSpan.ToArray(), first);
                part.ResetWrittenCount();
                first = number;
            }

            writing.GetBytes(line + "\n", part);
        }

        yield return (part.WrittenSpan.ToArray(), first);
    }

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

    private static RefusedException TooLarge(long mostBytes) =>
        new(
            $"The file is larger than {mostBytes >> 20} MiB, and only JSON Lines can be sent in parts.",
            Refusal.TooLarge
        );

    [GeneratedRegex(@"\A(\uFEFF|\u00EF\u00BB\u00BF)?\s*\{(?>[^\r\n]*)(?<=\}[ \t]*)\s+\{", RegexOptions.ExplicitCapture)]
    private static partial Regex JsonLines();
}
