using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace BusyBirdNet.Core.Statuses;

/// <summary>A whole status.</summary>
/// <param name="Body">
/// Compact UTF-8 JSON that only an edit changes. Its last member is always the <c>busybird</c> object, without the
/// fields that the entry holds. So the two are joined by appending, and no read has to parse.
/// </param>
public readonly record struct Status(StatusEntry Entry, byte[] Body)
{
    // About what the entry's fields add to the body.
    private const int EntryFieldBytes = 100;

    private static readonly JsonDocumentOptions AnyDepth = new() { MaxDepth = int.MaxValue };

    /// <summary>What opens the body's last member.</summary>
    internal static ReadOnlySpan<byte> BusyBirdMemberStart => ",\"busybird\":{"u8;

    /// <summary>The body as JSON. Its depth was checked on the way in.</summary>
    public JsonDocument Parse() => JsonDocument.Parse(Body, AnyDepth);

    /// <summary>As <see cref="Parse"/>, with nothing to dispose.</summary>
    public JsonElement ToElement() => JsonElement.Parse(Body, AnyDepth);

    /// <summary>Writes the status as the API returns it.</summary>
    public void WriteJson(IBufferWriter<byte> output)
    {
        var unclosedBody = Body.AsSpan(..^"}}".Length);
        var entryFields = FormatEntryFields();
        var storedObjectIsEmpty = unclosedBody[^1] == '{';
        var objectWasGiven = (Entry.Traits & StatusTraits.ObjectGiven) != 0;
        if (storedObjectIsEmpty && entryFields.Length == 0 && !objectWasGiven)
        {
            // The status came without a busybird object, and still needs none.
            output.Write(unclosedBody[..^BusyBirdMemberStart.Length]);
            output.Write("}"u8);
            return;
        }

        // An object's first member has no comma before it.
        var fields = storedObjectIsEmpty ? entryFields.AsSpan().TrimStart(',') : entryFields.AsSpan();
        output.Write(unclosedBody);
        Encoding.ASCII.GetBytes(fields, output);
        output.Write("}}"u8);
    }

    /// <summary>The status as the API returns it.</summary>
    public JsonElement ToJson()
    {
        var json = new ArrayBufferWriter<byte>(Body.Length + EntryFieldBytes);
        WriteJson(json);
        return JsonElement.Parse(json.WrittenSpan, AnyDepth);
    }

    /// <summary>The members of the <c>busybird</c> object that the entry holds, each after a comma.</summary>
    private string FormatEntryFields()
    {
        var hasLevel = Entry.Level != 0 || (Entry.Traits & StatusTraits.LevelGiven) != 0;
        var level = hasLevel ? string.Create(CultureInfo.InvariantCulture, $",\"level\":{Entry.Level}") : null;
        var ackedAt = Entry.IsAcked ? $",\"acked_at\":\"{StatusTime.Format(AckTime())}\"" : null;
        var starred = Entry.IsStarred ? ",\"starred\":true" : null;
        var pin = Entry.Pin != PinColor.None ? $",\"pin\":\"{Entry.Pin.Name()}\"" : null;
        return string.Concat(level, ackedAt, starred, pin);
    }

    private DateTimeOffset AckTime() =>
        DateTimeOffset.FromUnixTimeSeconds(Entry.AckedAt).ToOffset(TimeSpan.FromMinutes(Entry.AckedOffsetMinutes));
}
