using System.IO.Pipelines;
using BusyBirdNet.Core;

namespace BusyBirdNet.Exchange;

/// <summary>Imports a file of any size in parts that each fit in a request. Archives and stores are unpacked.</summary>
internal static class UploadParts
{
    private const int SignatureBytes = 512;

    /// <summary>Whether the file is an archive or a database, which has to be unpacked before it can be read.</summary>
    public static bool IsPacked(ReadOnlySpan<byte> head) => ArchiveParts.IsArchive(head) || PerlStore.IsSqlite(head);

    /// <param name="limits">Its <c>RequestMiB</c> is the limit for a file that cannot be cut.</param>
    public static async Task<ImportResult> SendAsync(
        Stream input,
        Limits limits,
        ImportProgress progress,
        Func<FilePart, Task<ImportResult>> send
    )
    {
        await foreach (var part in ReadPartsAsync(input, limits))
        {
            progress.StartPart();
            try
            {
                var result = part.Bytes.IsEmpty && part.Problems.Count > 0 ? new ImportResult(0) : await send(part);
                progress.FinishPart(part, result);
            }
            catch (RefusedException refusal) when (part.Place is not null)
            {
                var context = $"After {progress.Total.NewStatuses()} new statuses, {part.Place}";
                throw new RefusedException($"{context} was refused: {refusal.Message}", refusal.Reason, refusal);
            }
        }

        return progress.Total;
    }

    private static async IAsyncEnumerable<FilePart> ReadPartsAsync(Stream input, Limits limits)
    {
        var length = LengthOf(input);
        var pipe = PipeReader.Create(input, new StreamPipeReaderOptions(bufferSize: TextParts.PartBytes));
        var head = await pipe.PeekAsync(SignatureBytes);
        if (!IsPacked(head))
        {
            await foreach (var part in TextParts.ReadAsync(pipe, length, limits))
            {
                yield return part;
            }

            yield break;
        }

        using var file = await FileOnDisk.OfAsync(input, pipe);
        var parts = PerlStore.IsSqlite(head)
            ? PerlStore.ReadParts(file.Path, limits).ToAsyncEnumerable()
            : ArchiveParts.ReadAsync(file.Path, limits);
        await foreach (var part in parts)
        {
            yield return part;
        }
    }

    // A browser's upload knows its length though it cannot seek.
    private static long? LengthOf(Stream input)
    {
        try
        {
            return input.Length > 0 ? input.Length : null;
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }
}
