using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// Makes a status from another server acceptable here. The Perl BusyBird stores values that a post to this server may
/// not have, and its owner can no longer correct them.
/// </summary>
public static class StatusRepair
{
    /// <summary>Returns the status, mended if need be, or null if it has to be skipped.</summary>
    /// <param name="report">Gets a sentence that names the status, if anything was wrong with it.</param>
    public static JsonElement? Mend(JsonElement status, Action<string> report)
    {
        if (FindFatalFault(status) is { } fault)
        {
            report($"Skipped {NameOf(status)}: {fault}.");
            return null;
        }

        var changes = new List<string>();
        var mended = MendBusyBird(MendCreatedAt(status, changes), changes);
        if (changes.Count > 0)
        {
            report($"Mended {NameOf(status)}: {string.Join("; ", changes)}.");
        }

        return mended;
    }

    /// <summary>What a message calls the status.</summary>
    public static string NameOf(JsonElement status) =>
        status.Field("id").AsId() is { } id ? $"the status {Excerpt.Quote(id)}" : "a status";

    private static string? FindFatalFault(JsonElement status)
    {
        if (status.ValueKind != JsonValueKind.Object)
        {
            return $"it is {status.Describe()}, not an object";
        }

        var id = status.Field("id");
        if (!id.IsAbsent() && id.AsId() is null)
        {
            return $"its id is {id.Describe()}";
        }

        return id.AsId()?.Length > StatusFieldReader.MaxIdLength ? "its id is too long" : null;
    }

    private static JsonElement MendCreatedAt(JsonElement status, List<string> changes)
    {
        var createdAt = status.Field("created_at");
        if (IsTimeOrMissing(createdAt))
        {
            return status;
        }

        changes.Add($"created_at {createdAt.Describe()} became the present time");
        return status.WithMembers(("created_at", null));
    }

    private static JsonElement MendBusyBird(JsonElement status, List<string> changes)
    {
        var busybird = status.Field("busybird");
        if (!busybird.IsAbsent() && busybird.ValueKind != JsonValueKind.Object)
        {
            changes.Add($"busybird was {busybird.Describe()}, and was left out");
            return status.WithMembers(("busybird", null));
        }

        var replacements = FindReplacements(busybird).ToArray();
        foreach (var (name, value) in replacements)
        {
            var outcome = value is null ? "was left out" : $"became {JsonSerializer.Serialize(value)}";
            changes.Add($"{name} {busybird.Field(name).Describe()} {outcome}");
        }

        return replacements.Length == 0 ? status : status.WithMembers(("busybird", busybird.WithMembers(replacements)));
    }

    private static IEnumerable<(string Name, object? Value)> FindReplacements(JsonElement busybird)
    {
        var level = busybird.Field("level");
        if (!level.IsAbsent() && level.WholeNumber() is null)
        {
            yield return ("level", RoundLevel(level));
        }

        // Without its ack the status is unread, which hides nothing.
        if (!IsTimeOrMissing(busybird.Field("acked_at")))
        {
            yield return ("acked_at", null);
        }

        var starred = busybird.Field("starred");
        if (!starred.IsAbsent() && starred.ValueKind is not (JsonValueKind.True or JsonValueKind.False))
        {
            yield return ("starred", starred.Text() is not (null or "0" or "false" or "no"));
        }

        if (Pins.Parse(busybird.Field("pin")) is null)
        {
            yield return ("pin", null);
        }
    }

    // Rounding down shows the status at the same thresholds as before.
    private static int RoundLevel(JsonElement level)
    {
        var isNumber = double.TryParse(level.Text(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && !double.IsNaN(number) ? (int)Math.Clamp(Math.Floor(number), int.MinValue, int.MaxValue) : 0;
    }

    private static bool IsTimeOrMissing(JsonElement value) =>
        StatusFieldReader.IsMissingTime(value) || StatusTime.Read(value, DateTimeZone.Utc) is not null;
}
