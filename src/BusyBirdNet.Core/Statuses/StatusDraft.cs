using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Statuses;

/// <summary>A status from outside, checked but not yet given its missing id and date.</summary>
internal sealed record StatusDraft(
    JsonElement Json,
    string? Id,
    DateTimeOffset? CreatedAt,
    int? Level,
    DateTimeOffset? AckedAt,
    bool Starred,
    PinColor Pin
)
{
    // Every id is held in memory, and shares a stored document with others.
    private const int MaxIdLength = 32_768;
    private const int MaxAuthorLength = 60;

    /// <param name="position">Counted from 1, for errors.</param>
    public static StatusDraft Read(JsonElement json, int position, DateTimeZone zone)
    {
        RefusedException Bad(string field, JsonElement value, string expected) =>
            new($"Status {position}: {field} must be {expected}, not {value.Describe()}.");

        DateTimeOffset? Time(string field, JsonElement value)
        {
            if (value.IsAbsent())
            {
                return null;
            }

            var text = value.Text() ?? "";
            var time =
                value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var unix)
                    ? StatusTime.FromUnix(unix)
                    : StatusTime.Parse(text, zone);
            return time
                ?? throw (
                    StatusTime.IsAmbiguous(text)
                        ? new RefusedException(
                            $"Status {position}: {field} {value.Describe()} is ambiguous; write the year first, as in 2026-03-04."
                        )
                        : Bad(
                            field,
                            value,
                            "a date such as 'Sat Feb 02 17:38:12 +0900 2013' or '2013-02-02T17:38:12+09:00'"
                        )
                );
        }

        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new RefusedException($"Status {position} must be an object, not {json.Describe()}.");
        }

        var (id, own) = (json.Field("id"), json.Field("busybird"));
        if (!own.IsAbsent() && own.ValueKind != JsonValueKind.Object)
        {
            throw Bad("busybird", own, "an object");
        }

        if (id.AsId()?.Length > MaxIdLength)
        {
            throw new RefusedException(
                $"Status {position}: id is longer than the limit of {MaxIdLength} characters.",
                Refusal.TooLarge
            );
        }

        var (level, starred, pin) = (own.Field("level"), own.Field("starred"), own.Field("pin"));
        return new StatusDraft(
            json,
            id.IsAbsent() ? null : id.AsId() ?? throw Bad("id", id, "a string or a number"),
            Time("created_at", json.Field("created_at")),
            level.IsAbsent() ? null : level.WholeNumber() ?? throw Bad("busybird.level", level, "a 32-bit integer"),
            Time("busybird.acked_at", own.Field("acked_at")),
            starred.ValueKind == JsonValueKind.True
                || (
                    starred.IsAbsent() || starred.ValueKind == JsonValueKind.False
                        ? false
                        : throw Bad("busybird.starred", starred, "true or false")
                ),
            Pins.Parse(pin) ?? throw Bad("busybird.pin", pin, Pins.Expected)
        );
    }

    public Status Complete(string timelineName, DateTimeOffset now)
    {
        var id = Id ?? $"busybird://{timelineName}/{RisingId.Next(now)}";
        var createdAt = CreatedAt ?? now;
        var user = Json.Field("user");
        var entry = new StatusEntry
        {
            Utf8Id = Encoding.UTF8.GetBytes(id),
            CreatedAt = createdAt.ToUnixTimeSeconds(),
            Level = Level ?? 0,
            Author = Excerpt.Line(user.Text("screen_name") ?? user.Text("name") ?? "", MaxAuthorLength),
            ReadingSeconds = ReadingTime.Seconds(Json.Shown().PlainText()),
            Story = StoryKey.Of(Json, id),
            Pin = Pin,
            Traits =
                (Starred ? StatusTraits.Starred : 0)
                | (Level is null ? 0 : StatusTraits.LevelGiven)
                | (Json.Field("busybird").IsAbsent() ? 0 : StatusTraits.ObjectGiven),
        };
        return new Status(AckedAt is null ? entry : entry.WithAck(AckedAt), WriteBody(entry.Utf8Id, createdAt));
    }

    private byte[] WriteBody(byte[] id, DateTimeOffset createdAt)
    {
        var body = new ArrayBufferWriter<byte>(JsonMarshal.GetRawUtf8Value(Json).Length + 160);
        body.Write("{\"id\":\""u8);
        body.Write(JsonEncodedText.Encode(id, JsonText.Encoder).EncodedUtf8Bytes);
        Encoding.ASCII.GetBytes($"\",\"created_at\":\"{StatusTime.Format(createdAt)}\"", body);
        CopyMembers(Json, ["id", "created_at", "busybird"], body);
        body.Write(Status.OwnMember);
        if (Json.Field("busybird") is { ValueKind: JsonValueKind.Object } own)
        {
            CopyMembers(own, ["level", "acked_at", "starred", "pin"], body);
        }

        body.Write("}}"u8);
        return body.WrittenSpan.ToArray();
    }

    private static void CopyMembers(JsonElement from, ReadOnlySpan<string> except, ArrayBufferWriter<byte> body)
    {
        foreach (var member in from.EnumerateObject())
        {
            if (!except.Contains(member.Name))
            {
                body.Write(body.WrittenSpan[^1] == '{' ? "\""u8 : ",\""u8);
                body.Write(JsonMarshal.GetRawUtf8PropertyName(member));
                body.Write("\":"u8);
                JsonText.WriteCompact(JsonMarshal.GetRawUtf8Value(member.Value), body);
            }
        }
    }
}
