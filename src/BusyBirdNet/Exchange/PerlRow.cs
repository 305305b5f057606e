using System.Globalization;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using Microsoft.Data.Sqlite;

namespace BusyBirdNet.Exchange;

/// <summary>
/// Makes a status of a row of the Perl BusyBird's store, as its API does. The row's JSON is as it was posted, and the
/// columns have the id, the level and the times, among them any later ack.
/// </summary>
internal static class PerlRow
{
    public const string Columns = """
        status_id, level, utc_acked_at, timezone_acked_at, utc_created_at, timezone_created_at,
        length(CAST(content AS BLOB)) AS size, content
        """;

    // Room for the members that storing adds to the JSON.
    private const int AddedBytes = 1024;

    /// <summary>Returns null, and reports why, if the row cannot be imported.</summary>
    public static JsonElement? ToStatus(SqliteDataReader row, Limits limits, Action<string> report)
    {
        var id = ReadText(row, "status_id");
        try
        {
            using var content = ParseContent(row, limits);
            var status = content.RootElement.WithMembers(
                ("id", id),
                ("created_at", ReadTime(row, "created_at")),
                ("busybird", ReadBusyBird(row, content.RootElement.Field("busybird"))),
                (ExportMark.Name, 1)
            );
            return StatusRepair.Mend(status, report);
        }
        catch (RefusedException refusal)
        {
            report($"Skipped the status {Excerpt.Quote(id)}: {refusal.Message}");
            return null;
        }
    }

    private static JsonDocument ParseContent(SqliteDataReader row, Limits limits)
    {
        if (row["size"] is long size && size + AddedBytes > limits.StatusMiB * (long)TextParts.BytesPerMiB)
        {
            throw Limits.Passed($"it is larger than {limits.StatusMiB} MiB", nameof(Limits.StatusMiB));
        }

        var bytes = Encoding.UTF8.GetBytes(ReadText(row, "content"));
        var content = JsonText.Parse(bytes, "its content", maxDepth: limits.JsonDepth);
        if (content.RootElement.ValueKind != JsonValueKind.Object)
        {
            content.Dispose();
            throw new RefusedException("its content is not a JSON object.");
        }

        return content;
    }

    /// <summary>Null for a status that has nothing to put in the object, and came without one.</summary>
    private static JsonElement? ReadBusyBird(SqliteDataReader row, JsonElement posted)
    {
        // SQLite keeps whatever it is given, so the level may be a fraction or a word.
        var level = row["level"] switch
        {
            0L when posted.Field("level").IsAbsent() => null,
            long whole => (object?)whole,
            _ => ReadText(row, "level"),
        };
        var ackedAt = ReadTime(row, "acked_at");
        if (posted.IsAbsent() && level is null && ackedAt is null)
        {
            return null;
        }

        return posted.WithMembers(("level", level), ("acked_at", ackedAt));
    }

    /// <summary>Null for no time, which the store writes as all nines.</summary>
    private static string? ReadTime(SqliteDataReader row, string field)
    {
        var utc = ReadText(row, $"utc_{field}");
        var culture = CultureInfo.InvariantCulture;
        if (!DateTimeOffset.TryParseExact($"{utc}Z", "yyyy-MM-dd'T'HH:mm:ssK", culture, default, out var time))
        {
            return null;
        }

        // The zone is an offset such as "+0900", or "UTC".
        var zone = ReadText(row, $"timezone_{field}");
        var hasOffset = DateTimeOffset.TryParseExact(
            utc + zone,
            "yyyy-MM-dd'T'HH:mm:sszzz",
            culture,
            default,
            out var local
        );
        var isInRange = time.Year is > 1 and < 9999;
        return StatusTime.Format(hasOffset && isInRange ? time.ToOffset(local.Offset) : time);
    }

    private static string ReadText(SqliteDataReader row, string column)
    {
        var ordinal = row.GetOrdinal(column);
        return row.IsDBNull(ordinal) ? "" : row.GetString(ordinal);
    }
}
