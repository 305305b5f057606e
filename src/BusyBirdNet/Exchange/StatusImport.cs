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

/// <summary>Brings a file's statuses to the intake in such a way that the same file adds nothing a second time.</summary>
internal sealed class StatusImport(Intake intake)
{
    private static readonly JsonDocumentOptions AnyDepth = new() { MaxDepth = int.MaxValue };

    public async Task<int> AddAsync(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var (exported, others, repeats) = (
            new List<JsonElement>(),
            new List<JsonElement>(),
            new Dictionary<string, int>()
        );
        foreach (var status in statuses)
        {
            if (!status.Field(ExportMark.Name).IsAbsent())
            {
                exported.Add(Rewrite(status, ExportMark.Name, null));
            }
            else
            {
                others.Add(
                    status.ValueKind == JsonValueKind.Object && status.Field("id").IsAbsent()
                        ? Rewrite(status, "id", MakeId(status, repeats))
                        : status.Clone()
                );
            }
        }

        return (exported.Count > 0 ? await intake.TakeOverAsync(timeline, exported, mirror: false) : 0)
            + (others.Count > 0 ? await intake.AddAsync(timeline, others) : 0);
    }

    // From the values alone, so that indentation, escapes and the order of its fields do not count.
    private static string MakeId(JsonElement status, Dictionary<string, int> repeats)
    {
        var canonical = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(canonical))
        {
            writer.WriteStartObject();
            foreach (var member in status.EnumerateObject().OrderBy(member => member.Name, StringComparer.Ordinal))
            {
                member.WriteTo(writer);
            }

            writer.WriteEndObject();
        }

        var hash = Convert.ToHexStringLower(SHA256.HashData(canonical.WrittenSpan).AsSpan(0, 12));
        return $"import:{hash}:{repeats[hash] = repeats.GetValueOrDefault(hash) + 1}";
    }

    /// <summary>Sets or removes one member, and leaves the others as they were written.</summary>
    /// <param name="value">Needs no escaping.</param>
    private static JsonElement Rewrite(JsonElement status, string name, string? value)
    {
        var json = new ArrayBufferWriter<byte>();
        Encoding.ASCII.GetBytes(value is null ? "{" : $"{{\"{name}\":\"{value}\"", json);
        foreach (var member in status.EnumerateObject().Where(member => !member.NameEquals(name)))
        {
            json.Write(json.WrittenCount == 1 ? "\""u8 : ",\""u8);
            json.Write(JsonMarshal.GetRawUtf8PropertyName(member));
            json.Write("\":"u8);
            json.Write(JsonMarshal.GetRawUtf8Value(member.Value));
        }

        json.Write("}"u8);
        return JsonElement.Parse(json.WrittenSpan, AnyDepth);
    }
}
