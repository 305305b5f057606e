using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>Adds a file's statuses to a timeline in such a way that the same file adds nothing a second time.</summary>
internal sealed class StatusImport(Intake intake)
{
    private const int HashBytes = 12;

    private static readonly JsonDocumentOptions AnyDepth = new() { MaxDepth = int.MaxValue };

    /// <summary>Returns the number of statuses that were new.</summary>
    public async Task<int> AddAsync(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var exported = new List<JsonElement>();
        var others = new List<JsonElement>();
        var occurrencesByHash = new Dictionary<string, int>();
        foreach (var status in statuses)
        {
            if (!status.Field(ExportMark.Name).IsAbsent())
            {
                exported.Add(ReplaceMember(status, ExportMark.Name, value: null));
            }
            else if (status.ValueKind == JsonValueKind.Object && status.Field("id").IsAbsent())
            {
                others.Add(ReplaceMember(status, "id", MakeId(status, occurrencesByHash)));
            }
            else
            {
                others.Add(status.Clone());
            }
        }

        var added = 0;
        if (exported.Count > 0)
        {
            added += await intake.TakeOverAsync(timeline, exported, mirror: false);
        }

        if (others.Count > 0)
        {
            added += await intake.AddAsync(timeline, others);
        }

        return added;
    }

    // Equal statuses in one file are numbered, so that each of them is kept.
    private static string MakeId(JsonElement status, Dictionary<string, int> occurrencesByHash)
    {
        var hash = HashValues(status);
        var occurrence = occurrencesByHash.GetValueOrDefault(hash) + 1;
        occurrencesByHash[hash] = occurrence;
        return $"import:{hash}:{occurrence}";
    }

    // Only the values count, and not the indentation, the escapes or the order of the status's fields.
    private static string HashValues(JsonElement status)
    {
        var sortedMembers = status.EnumerateObject().OrderBy(member => member.Name, StringComparer.Ordinal);
        var canonical = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(canonical))
        {
            writer.WriteStartObject();
            foreach (var member in sortedMembers)
            {
                member.WriteTo(writer);
            }

            writer.WriteEndObject();
        }

        return Convert.ToHexStringLower(SHA256.HashData(canonical.WrittenSpan).AsSpan(0, HashBytes));
    }

    /// <summary>Sets or removes one member, and leaves the others as they were written.</summary>
    /// <param name="value">A string that needs no escaping, or null to remove the member.</param>
    private static JsonElement ReplaceMember(JsonElement status, string name, string? value)
    {
        var json = new ArrayBufferWriter<byte>();
        var opening = value is null ? "{" : $"{{\"{name}\":\"{value}\"";
        Encoding.ASCII.GetBytes(opening, json);

        var needsComma = value is not null;
        foreach (var member in status.EnumerateObject())
        {
            if (member.NameEquals(name))
            {
                continue;
            }

            json.Write(needsComma ? ",\""u8 : "\""u8);
            json.Write(JsonMarshal.GetRawUtf8PropertyName(member));
            json.Write("\":"u8);
            json.Write(JsonMarshal.GetRawUtf8Value(member.Value));
            needsComma = true;
        }

        json.Write("}"u8);
        return JsonElement.Parse(json.WrittenSpan, AnyDepth);
    }
}
