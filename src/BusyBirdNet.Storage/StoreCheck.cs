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
    private int soundStatuses;
    private int lostStatuses;
    private long usedBytes;

    public CheckReport Run()
    {
        var version = TryRead<int?>("The file's header or its log", engine => engine.UserVersion);
        if (version is not null)
        {
            database.CheckVersion(version.Value);
            TryRead("The store's identity", engine => engine.ReadIdentity());
            CheckDocuments();
            CheckBlocks();
            CheckBodyCount();
        }

        return new CheckReport(soundStatuses, lostStatuses, problems, database.SizeInBytes, usedBytes);
    }

    /// <summary>Returns the row if it holds valid JSON of the expected kind, and otherwise throws.</summary>
    private static BsonDocument RequireJson(BsonDocument? row, Func<JsonElement, bool> isExpected)
    {
        if (row is null)
        {
            throw new InvalidDataException("It is missing.");
        }

        var bytes = row.Bytes();
        if (!Utf8.IsValid(bytes) || !isExpected(Tables.ParseJson(bytes)))
        {
            throw new InvalidDataException("It is not what was stored.");
        }

        return row;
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
        BsonDocument ReadDocument(LiteDatabase engine) => RequireJson(engine.Documents(kind).FindById(key), _ => true);

        var row = TryRead($"A record of {kind}", ReadDocument);
        if (row is not null)
        {
            AddSoundRow(Tables.DocumentTable(kind), row);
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
        EntryBlock ReadBlock(LiteDatabase engine) => new(number.AsInt64, engine.Entries().FindById(number).Bytes());

        var block = TryRead($"A run of up to {EntryBlock.Size} statuses", ReadBlock);
        if (block is null)
        {
            return;
        }

        // The block is salvaged without the entries whose bodies are lost.
        var removals = new Dictionary<long, StatusEntry?>();
        foreach (var row in block.LiveRows)
        {
            if (!CheckBody(row.ToEntry()))
            {
                removals.Add(row.Sequence, null);
            }
        }

        AddSoundRow(Tables.EntryTable, Tables.Row(number, block.With(removals).Bytes));
        SalvageSoundRows();
    }

    private bool CheckBody(StatusEntry entry)
    {
        BsonDocument ReadBody(LiteDatabase engine) =>
            RequireJson(engine.Bodies().FindById(entry.Sequence), body => body.Text("id") == entry.Id);

        var row = TryRead($"The status {Excerpt.Quote(entry.Id)}", ReadBody);
        if (row is null)
        {
            lostStatuses++;
            return false;
        }

        soundStatuses++;
        AddSoundRow(Tables.BodyTable, row);
        return true;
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
