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
    private const int MaxAuthorLength = 60;

    // About what a generated id, a date and the busybird object add to the JSON as it came.
    private const int AddedBodyBytes = 160;

    /// <param name="position">The status's position in its request, counted from 1, for errors.</param>
    public static StatusDraft Read(JsonElement json, int position, DateTimeZone zone)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new RefusedException($"Status {position} must be an object, not {json.Describe()}.");
        }

        var reader = new StatusFieldReader(position, zone);
        var busybird = json.Field("busybird");
        if (!busybird.IsAbsent() && busybird.ValueKind != JsonValueKind.Object)
        {
            throw reader.Invalid("busybird", busybird, "an object");
        }

        return new StatusDraft(
            json,
            reader.ReadId(json.Field("id")),
            reader.ReadTime("created_at", json.Field("created_at")),
            reader.ReadLevel(busybird.Field("level")),
            reader.ReadTime("busybird.acked_at", busybird.Field("acked_at")),
            reader.ReadStarred(busybird.Field("starred")),
            reader.ReadPin(busybird.Field("pin"))
        );
    }

    /// <summary>Fills in a missing id and date, and splits the status into its entry and its body.</summary>
    public Status Complete(string timelineName, DateTimeOffset now)
    {
        var id = Id ?? $"busybird://{timelineName}/{RisingId.Next(now)}";
        var createdAt = CreatedAt ?? now;
        var user = Json.Field("user");
        var entry = new StatusEntry
        {
            Utf8Id = Encoding.UTF8.GetBytes(id),
            CreatedAt = createdAt.ToUnixTimeSeconds(),
            ArrivedAt = now.ToUnixTimeSeconds(),
            Level = Level ?? 0,
            Author = Excerpt.Line(user.Text("screen_name") ?? user.Text("name") ?? "", MaxAuthorLength),
            ReadingSeconds = ReadingTime.Seconds(Json.Shown().PlainText()),
            Story = StoryKey.Of(Json, id),
            Pin = Pin,
            Traits = GetTraits(),
        };
        entry = entry.WithSourceAndTitleOf(Json);
        if (AckedAt is not null)
        {
            entry = entry.WithAck(AckedAt);
        }

        return new Status(entry, WriteBody(entry.Utf8Id, createdAt));
    }

    private StatusTraits GetTraits()
    {
        var starred = Starred ? StatusTraits.Starred : StatusTraits.None;
        var levelGiven = Level is null ? StatusTraits.None : StatusTraits.LevelGiven;
        var objectGiven = Json.Field("busybird").IsAbsent() ? StatusTraits.None : StatusTraits.ObjectGiven;
        return starred | levelGiven | objectGiven;
    }

    /// <summary>Writes the id, the date, the other members as they came, and last the <c>busybird</c> object.</summary>
    private byte[] WriteBody(byte[] id, DateTimeOffset createdAt)
    {
        var body = new ArrayBufferWriter<byte>(JsonMarshal.GetRawUtf8Value(Json).Length + AddedBodyBytes);
        body.Write("{\"id\":\""u8);
        body.Write(JsonEncodedText.Encode(id, JsonText.Encoder).EncodedUtf8Bytes);
        Encoding.ASCII.GetBytes($"\",\"created_at\":\"{StatusTime.Format(createdAt)}\"", body);
        CopyMembers(Json, except: ["id", "created_at", "busybird"], body);

        body.Write(Status.BusyBirdMemberStart);
        var busybird = Json.Field("busybird");
        if (busybird.ValueKind == JsonValueKind.Object)
        {
            // These four are in the entry.
            CopyMembers(busybird, except: ["level", "acked_at", "starred", "pin"], body);
        }

        body.Write("}}"u8);
        return body.WrittenSpan.ToArray();
    }

    private static void CopyMembers(JsonElement from, ReadOnlySpan<string> except, ArrayBufferWriter<byte> body)
    {
        foreach (var member in from.EnumerateObject())
        {
            if (except.Contains(member.Name))
            {
                continue;
            }

            var isFirstMember = body.WrittenSpan[^1] == '{';
            body.Write(isFirstMember ? "\""u8 : ",\""u8);
            body.Write(JsonMarshal.GetRawUtf8PropertyName(member));
            body.Write("\":"u8);
            JsonText.WriteCompact(JsonMarshal.GetRawUtf8Value(member.Value), body);
        }
    }
}
