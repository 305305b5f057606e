using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Polling;
using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <summary>Adds a file's statuses to a timeline in such a way that the same file adds nothing a second time.</summary>
internal sealed class StatusImport(Intake intake, IStatusStore store)
{
    private const int HashBytes = 12;

    public async Task<ImportResult> AddAsync(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var exported = new List<JsonElement>();
        var others = new List<JsonElement>();
        var occurrencesByHash = new Dictionary<string, int>();
        foreach (var status in statuses)
        {
            if (!status.Field(ExportMark.Name).IsAbsent())
            {
                exported.Add(status.WithMembers((ExportMark.Name, null)));
            }
            else if (status.ValueKind == JsonValueKind.Object && status.Field("id").IsAbsent())
            {
                others.Add(status.WithMembers(("id", MakeId(status, occurrencesByHash))));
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
            added += await intake.AddAsync(timeline, StoredFeedItems.Except(others, store, timeline.Id));
        }

        var mayHaveTrimmed = added > 0 && exported.Exists(IsAcked) && HasAllAckedThatItKeeps(timeline);
        return new ImportResult(added, Problems: mayHaveTrimmed ? [ExplainTrimming(timeline)] : []);
    }

    private static bool IsAcked(JsonElement status) => !status.Field("busybird").Field("acked_at").IsAbsent();

    private static string ExplainTrimming(Timeline timeline)
    {
        return $"The timeline {Excerpt.Quote(timeline.Name)} keeps only "
            + $"{Wording.Number(timeline.Settings.KeepAcked)} read items, and trims any older ones. "
            + "To keep all, import into a new timeline whose KeepAcked is 0.";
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

    private bool HasAllAckedThatItKeeps(Timeline timeline)
    {
        var keep = timeline.Settings.KeepAcked;
        return keep > 0 && store.CountTrimmable(timeline.Id) >= keep;
    }
}
