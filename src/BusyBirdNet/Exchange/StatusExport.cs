using System.Buffers;
using System.Text;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>Writes statuses as JSON Lines, each with the mark by which an import knows an exported status.</summary>
internal static class StatusExport
{
    private const int ChunkBytes = 64 * 1024;

    private static readonly byte[] MarkAndLineEnd = Encoding.ASCII.GetBytes($",\"{ExportMark.Name}\":1}}\n");

    public static async Task WriteAsync(IEnumerable<Status> statuses, Stream output, CancellationToken cancellation)
    {
        var chunk = new ArrayBufferWriter<byte>();
        var line = new ArrayBufferWriter<byte>();
        foreach (var status in statuses)
        {
            line.ResetWrittenCount();
            status.WriteJson(line);

            // The status's closing brace is left off, so that the mark becomes its last member.
            chunk.Write(line.WrittenSpan[..^1]);
            chunk.Write(MarkAndLineEnd);
            if (chunk.WrittenCount >= ChunkBytes)
            {
                await output.WriteAsync(chunk.WrittenMemory, cancellation);
                chunk.ResetWrittenCount();
            }
        }

        await output.WriteAsync(chunk.WrittenMemory, cancellation);
    }
}
