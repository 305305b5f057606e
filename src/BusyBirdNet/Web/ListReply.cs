using System.Buffers;
using System.Text;
using Microsoft.Extensions.ObjectPool;

namespace BusyBirdNet.Web;

/// <summary>A reply that is a list of any length, streamed in chunks.</summary>
/// <param name="Opening">The ASCII text before the first item.</param>
/// <param name="Separator">The ASCII text between two items.</param>
/// <param name="Closing">The ASCII text after the last item.</param>
internal sealed record ListReply(string ContentType, string Opening, string Separator, string Closing)
{
    private const int ChunkBytes = 64 * 1024;
    private static readonly ObjectPool<ArrayBufferWriter<byte>> Chunks = ObjectPool.Create<ArrayBufferWriter<byte>>();

    /// <summary>Nothing is sent before the first chunk is full, so a short reply can still become an error.</summary>
    public async Task WriteAsync<T>(
        HttpContext context,
        IEnumerable<T> items,
        Action<T, ArrayBufferWriter<byte>> writeItem
    )
    {
        var response = context.Response;
        response.ContentType = ContentType;
        var chunk = Chunks.Get();
        chunk.ResetWrittenCount();

        Encoding.ASCII.GetBytes(Opening, chunk);
        var separator = "";
        foreach (var item in items)
        {
            Encoding.ASCII.GetBytes(separator, chunk);
            separator = Separator;
            writeItem(item, chunk);
            if (chunk.WrittenCount >= ChunkBytes)
            {
                await response.Body.WriteAsync(chunk.WrittenMemory, context.RequestAborted);
                chunk.ResetWrittenCount();
            }
        }

        Encoding.ASCII.GetBytes(Closing, chunk);
        if (!response.HasStarted)
        {
            response.ContentLength = chunk.WrittenCount;
        }

        await response.Body.WriteAsync(chunk.WrittenMemory, context.RequestAborted);

        // A buffer that has grown is not kept.
        if (chunk.Capacity <= ChunkBytes)
        {
            Chunks.Return(chunk);
        }
    }
}
