using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using Microsoft.Data.Sqlite;

namespace BusyBirdNet.Exchange;

/// <summary>
/// Reads the Perl BusyBird's SQLite file a row at a time, as an export of each timeline. It never writes.
/// </summary>
internal static class PerlStore
{
    public const string FileName = "statuses.sqlite3";

    private const int SqliteBusy = 5;
    private const int SqliteReadOnly = 8;
    private const int LockWaitSeconds = 5;

    // A view or a computed column could run any query, however long.
    private const string CountKnownColumns = """
        SELECT count(*) FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c
        WHERE t.type = 'table' AND t.rootpage > 0 AND c.hidden = 0 AND (
            t.name = 'timelines' AND c.name IN ('timeline_id', 'name')
            OR t.name = 'statuses' AND c.name IN ('timeline_id', 'status_id', 'level', 'content',
                'utc_acked_at', 'timezone_acked_at', 'utc_created_at', 'timezone_created_at'))
        """;

    private const long KnownColumns = 10;

    public static bool IsSqlite(ReadOnlySpan<byte> head) => head.StartsWith("SQLite format 3\0"u8);

    /// <summary>The path of the store that the Perl BusyBird has left in the folder, or null.</summary>
    public static string? FindIn(string folder)
    {
        var path = Path.Combine(folder, FileName);
        return File.Exists(path) ? path : null;
    }

    public static FileStream Open(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The server cannot read {FileName}; check its permissions.", cause: error);
        }
    }

    public static IEnumerable<FilePart> ReadParts(string path, Limits limits)
    {
        using var parts = ReadTimelines(path, limits).GetEnumerator();
        while (RefuseFailure(parts.MoveNext))
        {
            yield return parts.Current;
        }
    }

    private static bool RefuseFailure(Func<bool> read)
    {
        try
        {
            return read();
        }
        catch (SqliteException error) when (error.SqliteErrorCode is SqliteBusy or SqliteReadOnly)
        {
            throw new RefusedException(
                "The SQLite file is being written to, or was left in the middle of a write; "
                    + "stop the Perl BusyBird cleanly, and import the file again.",
                cause: error
            );
        }
        catch (SqliteException error)
        {
            throw Damaged(error);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new RefusedException(
                "SQLite files cannot be read on this kind of machine; run busybird import on another, or use transfer.",
                cause: error
            );
        }
    }

    private static RefusedException Damaged(Exception? cause) =>
        new("The file is an SQLite database that is damaged or cut off; import a sound copy.", cause: cause);

    private static IEnumerable<FilePart> ReadTimelines(string path, Limits limits)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
            DefaultTimeout = LockWaitSeconds,
        };
        using var database = new SqliteConnection(settings.ConnectionString);
        database.Open();
        Check(database);

        var total = (long)Query(database, "SELECT count(*) FROM statuses")!;
        var done = 0L;
        foreach (var (id, name) in ListTimelines(database))
        {
            foreach (var (part, rows) in ReadTimeline(database, id, name, limits))
            {
                done += rows;
                yield return part with
                {
                    Progress = total > 0 ? (double)done / total : null,
                };
            }
        }
    }

    /// <summary>Damage is looked for first, so that a damaged file imports nothing.</summary>
    private static void Check(SqliteConnection database)
    {
        Query(
            database,
            "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; PRAGMA ignore_check_constraints = ON"
        );
        if (Query(database, CountKnownColumns) is not KnownColumns)
        {
            throw new RefusedException(
                $"The file is an SQLite database, but not the Perl BusyBird's {FileName}. "
                    + "From another reader, export OPML and the starred articles instead."
            );
        }

        if (Query(database, "PRAGMA quick_check(1)") is not "ok")
        {
            throw Damaged(cause: null);
        }
    }

    private static object? Query(SqliteConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    private static List<(long Id, string Name)> ListTimelines(SqliteConnection database)
    {
        using var command = database.CreateCommand();
        command.CommandText = "SELECT coalesce(timeline_id, 0), coalesce(name, '') FROM timelines ORDER BY 1";
        using var rows = command.ExecuteReader();
        var timelines = new List<(long, string)>();
        while (rows.Read())
        {
            var id = rows.GetInt64(0);
            var name = rows.GetString(1).Replace('/', '-');
            timelines.Add((id, Timeline.CheckName(name) is null ? name : $"timeline {id}"));
        }

        return timelines;
    }

    /// <summary>Gives at least one part, so that an empty timeline is made too.</summary>
    private static IEnumerable<(FilePart Part, int Rows)> ReadTimeline(
        SqliteConnection database,
        long id,
        string name,
        Limits limits
    )
    {
        using var command = database.CreateCommand();
        command.CommandText = $"SELECT {PerlRow.Columns} FROM statuses WHERE timeline_id = $id";
        command.Parameters.AddWithValue("$id", id);
        using var rows = command.ExecuteReader();
        var part = new PartBuilder(name);
        while (rows.Read())
        {
            var status = PerlRow.ToStatus(rows, limits, part.Report);
            var size = status is null ? 0 : JsonMarshal.GetRawUtf8Value(status.Value).Length;
            if (!part.HasRoomFor(size, limits))
            {
                yield return (part.Build(), part.Rows);
                part = new PartBuilder(name);
            }

            part.Add(status);
        }

        yield return (part.Build(), part.Rows);
    }

    /// <summary>Gathers statuses as JSON Lines, with what there is to say of them.</summary>
    private sealed class PartBuilder(string timeline)
    {
        private readonly ArrayBufferWriter<byte> lines = new();
        private readonly List<string> problems = [];

        public int Rows { get; private set; }

        public bool HasRoomFor(int bytes, Limits limits) =>
            Rows == 0 || (Rows < limits.StatusesPerRequest && lines.WrittenCount + bytes < TextParts.PartBytes);

        public void Report(string problem) => problems.Add($"In {Excerpt.Quote(timeline)}: {problem}");

        /// <param name="status">Null for a row that is skipped.</param>
        public void Add(JsonElement? status)
        {
            Rows++;
            if (status is not null)
            {
                lines.Write(JsonMarshal.GetRawUtf8Value(status.Value));
                lines.Write("\n"u8);
            }
        }

        public FilePart Build() =>
            new((lines.WrittenCount > 0 ? lines.WrittenSpan : "[]"u8).ToArray())
            {
                Place = $"the timeline {Excerpt.Quote(timeline)}",
                Timeline = timeline,
                Problems = problems,
            };
    }
}
