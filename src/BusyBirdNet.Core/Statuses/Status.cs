using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace BusyBirdNet.Core.Statuses;

/// <summary>A whole status.</summary>
/// <param name="Body">
/// Compact UTF-8 JSON that only an edit changes. Its last member is always the <c>busybird</c> object, less what the entry
/// holds, so the two are joined by appending and no read has to parse.
/// </param>
public readonly record struct Status(StatusEntry Entry, byte[] Body)
{
    private static readonly JsonDocumentOptions AnyDepth = new() { MaxDepth = int.MaxValue };

    internal static ReadOnlySpan<byte> OwnMember => ",\"busybird\":{"u8;

    /// <summary>The body as JSON. Its depth was checked on the way in.</summary>
    public JsonDocument Parse() => JsonDocument.Parse(Body, AnyDepth);

    /// <summary>As <see cref="Parse"/>, with nothing to dispose.</summary>
    public JsonElement ToElement() => JsonElement.Parse(Body, AnyDepth);

    /// <summary>Writes the status as the API returns it.</summary>
    public void WriteJson(IBufferWriter<byte> output)
    {
        var open = Body.AsSpan(..^2);
        var state = State();
        var empty = open[^1] == '{';
        if (empty && state.Length == 0 && (Entry.Traits & StatusTraits.ObjectGiven) == 0)
        {
            output.Write(open[..^OwnMember.Length]);
            output.Write("}"u8);
            return;
        }

        output.Write(open);
        Encoding.ASCII.GetBytes(state.AsSpan(empty && state.Length > 0 ? 1 : 0), output);
        output.Write("}}"u8);
    }

    /// <summary>The status as the API returns it.</summary>
    public JsonElement ToJson()
    {
        var json = new ArrayBufferWriter<byte>(Body.Length + 100);
        WriteJson(json);
        return JsonElement.Parse(json.WrittenSpan, AnyDepth);
    }

    private string State() =>
        string.Concat(
            Entry.Level != 0 || (Entry.Traits & StatusTraits.LevelGiven) != 0
                ? string.Create(CultureInfo.InvariantCulture, $",\"level\":{Entry.Level}")
                : null,
            Entry.IsAcked ? $",\"acked_at\":\"{StatusTime.Format(AckTime())}\"" : null,
            Entry.IsStarred ? ",\"starred\":true" : null,
            Entry.Pin != PinColor.None ? $",\"pin\":\"{Entry.Pin.Name()}\"" : null
        );

    private DateTimeOffset AckTime() =>
        DateTimeOffset.FromUnixTimeSeconds(Entry.AckedAt).ToOffset(TimeSpan.FromMinutes(Entry.AckedOffsetMinutes));
}
