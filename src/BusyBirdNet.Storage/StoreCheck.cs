using System.Text.Json;
using System.Text.Unicode;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <summary>Reads all of a store row by row, going on past what is damaged, and writes nothing to it.</summary>
/// <param name="salvage">A new store that gets every undamaged row.</param>
internal sealed class StoreCheck(Database database, Database? salvage)
{
    // A row's key, its node in LiteDB's index and the slack of its page.
    private const int RowOverheadBytes = 130;

    private readonly List<(string Table, BsonDocument Row)> rowsToSalvage = [];
    private readonly List<string> problems = [];
    private bool isFormat1;
    private int soundStatuses;
    private int lostStatuses;
    private int checksumFailures;
    private long usedBytes;

    public CheckReport Run()
    {
        var version = TryRead<int?>("The file's header or its log", engine => engine.UserVersion);
        if (version is not null)
        {
            database.CheckVersion(version.Value);
            isFormat1 = version == Format1.Version;
            TryRead("The store's identity", engine => engine.ReadIdentity());
            CheckDocuments();
            CheckBlocks();
            CheckBodyCount();
        }

        return new CheckReport(soundStatuses, lostStatuses, problems, database.SizeInBytes, usedBytes)
        {
            ChecksumFailures = checksumFailures,
        };
    }

    /// <summary>Returns the bytes if they are valid JSON of the expected kind, and otherwise throws.</summary>
    private static byte[] RequireJson(byte[]? bytes, Func<JsonElement, bool> isExpected)
    {
        if (bytes is null)
        {
            throw new InvalidDataException("It is missing.");
        }

        if (!Utf8.IsValid(bytes) || !isExpected(Tables.ParseJson(bytes)))
        {
            throw new InvalidDataException("It is not what was stored.");
        }

        return bytes;
    }

    private void CheckDocuments()
    {
        var kinds = TryRead("The list of tables", engine => engine.DocumentKinds()) ?? [];
        foreach (var kind in kinds)
        {
            var keys = TryRead($"The list of {kind}", engine => engine.Documents(kind).Keys()) ?? [];
            foreach (var key in keys)
            {
                CheckDocument(kind, key);
            }
        }

        SalvageSoundRows();
    }

    private void CheckDocument(string kind, BsonValue key)
    {
        byte[] ReadDocument(LiteDatabase engine) =>
            RequireJson(engine.Documents(kind).FindById(key)?.Bytes(), _ => true);

        if (TryRead($"A record of {kind}", ReadDocument) is { } json)
        {
            AddSoundRow(Tables.DocumentTable(kind), Tables.Row(key, json));
        }
    }

    private void CheckBlocks()
    {
        var numbers = TryRead("The list of statuses", engine => engine.Entries().Keys()) ?? [];
        foreach (var number in numbers)
        {
            CheckBlock(number);
        }
    }

    private void CheckBlock(BsonValue number)
    {
        EntryBlock ReadBlock(LiteDatabase engine)
        {
            var rows = engine.Entries().FindById(number).Bytes();
            return isFormat1 ? Format1.ReadBlock(number.AsInt64, rows) : new EntryBlock(number.AsInt64, rows);
        }

        var block = TryRead($"A run of up to {EntryBlock.Size} statuses", ReadBlock);
        if (block is null)
        {
            return;
        }

        var salvaged = block.LiveRows.ToDictionary(row => row.Sequence, row => CheckStatus(row.ToEntry()));
        AddSoundRow(Tables.EntryTable, Tables.Row(number, block.With(salvaged).Bytes));
        SalvageSoundRows();
    }

    /// <summary>Returns the entry to salvage, in the present format, or null if its body is lost.</summary>
    private StatusEntry? CheckStatus(StatusEntry entry)
    {
        byte[] ReadBody(LiteDatabase engine)
        {
            var stored = engine.FindStoredBody(entry.Sequence);
            var bytes = isFormat1 || stored is null ? stored : Unpack(stored);
            return RequireJson(bytes, json => json.Text("id") == entry.Id);
        }

        var body = TryRead($"The status {Excerpt.Quote(entry.Id)}", ReadBody);
        if (body is null)
        {
            lostStatuses++;
            return null;
        }

        soundStatuses++;
        AddSoundRow(Tables.BodyTable, Tables.BodyRow(entry.Sequence, body));
        return isFormat1 ? Format1.Complete(entry, body) : entry;
    }

    private byte[] Unpack(byte[] stored)
    {
        if (StoredBody.Unpack(stored) is { } body)
        {
            return body;
        }

        checksumFailures++;
        throw new InvalidDataException("It does not match its checksum.");
    }

    /// <summary>Finds bodies that no entry refers to. After any other problem, the counts differ anyway.</summary>
    private void CheckBodyCount()
    {
        if (problems.Count > 0)
        {
            return;
        }

        var bodies = TryRead<int?>("The list of bodies", engine => engine.Bodies().Count());
        if (bodies is not null && bodies != soundStatuses)
        {
            problems.Add($"There are {soundStatuses} statuses, but {bodies} bodies.");
        }
    }

    /// <summary>Returns what was read or, after noting a problem, null.</summary>
    private T? TryRead<T>(string subject, Func<LiteDatabase, T> read)
    {
        try
        {
            return database.Read(read);
        }
        catch (RefusedException refusal)
        {
            // LiteDB's own messages are about its inner workings, and would not help.
            var cause = refusal.InnerException;
            var reason = cause is InvalidDataException or IOException ? cause.Message : "Its bytes are garbled.";
            problems.Add($"{subject} cannot be read. {reason}");
            return default;
        }
    }

    private void AddSoundRow(string table, BsonDocument row)
    {
        usedBytes += row.Bytes().Length + RowOverheadBytes;
        rowsToSalvage.Add((table, row));
    }

    private void SalvageSoundRows()
    {
        salvage?.Commit(engine =>
        {
            foreach (var (table, row) in rowsToSalvage)
            {
                engine.GetCollection(table).Insert(row);
            }
        });
        salvage?.CheckpointIfDue();
        rowsToSalvage.Clear();
    }
}
