using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace BusyBirdNet.Core.Text;

/// <summary>Changes some members of a JSON object, and leaves the others as they were written.</summary>
public static class JsonMembers
{
    private static readonly JsonDocumentOptions AnyDepth = new() { MaxDepth = int.MaxValue };
    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JsonText.Encoder };

    /// <summary>A copy with these members set. A null removes its member. What is no object counts as empty.</summary>
    public static JsonElement WithMembers(this JsonElement json, params (string Name, object? Value)[] changes)
    {
        var output = new ArrayBufferWriter<byte>();
        output.Write("{"u8);
        List<JsonProperty> members = json.ValueKind == JsonValueKind.Object ? [.. json.EnumerateObject()] : [];
        foreach (var member in members)
        {
            if (!changes.Any(change => member.NameEquals(change.Name)))
            {
                Write(output, JsonMarshal.GetRawUtf8PropertyName(member), JsonMarshal.GetRawUtf8Value(member.Value));
            }
        }

        foreach (var (name, value) in changes)
        {
            if (value is not null)
            {
                Write(output, JsonEncodedText.Encode(name).EncodedUtf8Bytes, Serialize(value));
            }
        }

        output.Write("}"u8);
        return JsonElement.Parse(output.WrittenSpan, AnyDepth);
    }

    private static ReadOnlySpan<byte> Serialize(object value) =>
        value is JsonElement element
            ? JsonMarshal.GetRawUtf8Value(element)
            : JsonSerializer.SerializeToUtf8Bytes(value, Unescaped);

    private static void Write(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        var isFirstMember = output.WrittenCount == 1;
        output.Write(isFirstMember ? "\""u8 : ",\""u8);
        output.Write(name);
        output.Write("\":"u8);
        output.Write(value);
    }
}
