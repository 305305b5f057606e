using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary>The replies that the routes for apps share.</summary>
internal static class AppReplies
{
    public static IResult Ok { get; } = Text("OK");

    public static IResult Text(string text, int status = StatusCodes.Status200OK) =>
        TypedResults.Text(text, "text/plain; charset=utf-8", statusCode: status);

    /// <summary>A JSON object whose members are sent as they are written.</summary>
    public static IResult Streamed(Func<StreamedJson, Task> writeMembers) => new StreamedReply(writeMembers);

    private sealed class StreamedReply(Func<StreamedJson, Task> writeMembers) : IResult
    {
        private static readonly JsonWriterOptions Options = new() { Encoder = JsonText.Encoder };

        public async Task ExecuteAsync(HttpContext context)
        {
            context.Response.ContentType = Replies.JsonType;
            await context.Response.StartAsync(context.RequestAborted);
            await using var writer = new Utf8JsonWriter(context.Response.BodyWriter, Options);
            writer.WriteStartObject();
            await writeMembers(new StreamedJson(writer, context));
            writer.WriteEndObject();
        }
    }
}

/// <summary>Writes a reply of any length in bounded memory.</summary>
internal sealed class StreamedJson(Utf8JsonWriter writer, HttpContext context)
{
    private const int ChunkBytes = 64 * 1024;

    public Utf8JsonWriter Writer => writer;

    public async Task WriteArrayAsync<T>(string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> writeItem)
    {
        var sentBytes = 0L;
        writer.WriteStartArray(name);
        foreach (var item in items)
        {
            writeItem(writer, item);
            if (writer.BytesCommitted + writer.BytesPending - sentBytes >= ChunkBytes)
            {
                writer.Flush();
                sentBytes = writer.BytesCommitted;
                await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
            }
        }

        writer.WriteEndArray();
    }
}
