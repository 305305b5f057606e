using System.Buffers;
using System.IO.Pipelines;

namespace BusyBirdNet.Exchange;

/// <summary>Looks ahead in an input that cannot seek.</summary>
internal static class PipePeeking
{
    /// <summary>At least this many bytes, or all that there are. They stay in the pipe.</summary>
    public static async Task<byte[]> PeekAsync(this PipeReader pipe, long count)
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
}
