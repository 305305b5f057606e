using System.Buffers;
using System.Text.Json;

namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// Parses a status to show or search it, in bounded memory. Parsed JSON takes twelve bytes for each value, however
/// short, so a status with millions of values loses most of them here. The result is not fit to be stored.
/// </summary>
public static class StatusReading
{
    private const int MaxBytesReadWhole = 1 << 20;
    private const int MaxValues = 100_000;

    // Past that many values, these are still enough for the text, the user and the busybird object.
    private const int LateMembers = 100;
    private const int LateDepth = 1;

    private static readonly JsonReaderOptions AnyDepth = new() { MaxDepth = int.MaxValue };

    public static JsonDocument ParseToRead(this Status status) => Thin(status).Parse();

    /// <summary>As <see cref="ParseToRead"/>, with nothing to dispose.</summary>
    public static JsonElement ToElementToRead(this Status status) => Thin(status).ToElement();

    private static Status Thin(Status status)
    {
        if (status.Body.Length <= MaxBytesReadWhole || !HasTooManyValues(status.Body))
        {
            return status;
        }

        var reader = new Utf8JsonReader(status.Body, AnyDepth);
        var output = new ArrayBufferWriter<byte>();
        var values = 0;
        reader.Read();
        CopyValue(ref reader, status.Body, output, ref values);
        return status with { Body = output.WrittenSpan.ToArray() };
    }

    private static bool HasTooManyValues(byte[] json)
    {
        var reader = new Utf8JsonReader(json, AnyDepth);
        var tokens = 0;
        while (tokens <= MaxValues && reader.Read())
        {
            tokens++;
        }

        return tokens > MaxValues;
    }

    private static bool IsContainer(JsonTokenType token) =>
        token is JsonTokenType.StartObject or JsonTokenType.StartArray;

    private static void CopyValue(
        ref Utf8JsonReader reader,
        byte[] json,
        ArrayBufferWriter<byte> output,
        ref int values
    )
    {
        values++;
        output.Write(TokenOf(ref reader, json));
        if (!IsContainer(reader.TokenType))
        {
            return;
        }

        var members = 0;
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            // The token of a name includes its colon.
            var name = ReadOnlySpan<byte>.Empty;
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                name = TokenOf(ref reader, json);
                reader.Read();
            }

            var isDeep = IsContainer(reader.TokenType) && reader.CurrentDepth > LateDepth;
            if (values > MaxValues && (members >= LateMembers || isDeep))
            {
                reader.Skip();
                continue;
            }

            output.Write(members == 0 ? [] : ","u8);
            output.Write(name);
            CopyValue(ref reader, json, output, ref values);
            members++;
        }

        output.Write(TokenOf(ref reader, json));
    }

    private static ReadOnlySpan<byte> TokenOf(scoped ref Utf8JsonReader reader, byte[] json) =>
        json.AsSpan((int)reader.TokenStartIndex..(int)reader.BytesConsumed);
}
