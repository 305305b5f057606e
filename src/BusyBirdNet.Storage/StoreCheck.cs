using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using LiteDB;

namespace BusyBirdNet.Storage;

/// <param name="Statuses">How many are whole.</param>
/// <param name="Lost">How many are known of, but cannot be read.</param>
/// <param name="Problems">A sentence each; none if the store is sound.</param>
/// <param name="UsedBytes">About what a compaction would leave of <paramref name="FileBytes"/>.</param>
public sealed record CheckReport(
    int Statuses,
    int Lost,
    IReadOnlyList<string> Problems,
    long FileBytes,
    long UsedBytes
);

/// <summary>Reads all of a store row by row, going on past what is damaged, and writes nothing to it.</summary>
/// <param name="salvage">A new store that is given all that is whole.</param>
internal sealed class StoreCheck(Database database, Database? salvage)
{
    // A row's key, its place in the index and the slack of its page.
    private const int RowOverhead = 130;

    private readonly List<(string Table, BsonDocument Row)> whole = [];
    private readonly List<string> problems = [];
    private int statuses;
    private int lost;
    private long usedBytes;

    public CheckReport Run()
    {
        if (Try("The file's header or its log", engine => (int?)engine.UserVersion) is { } version)
        {
            database.CheckVersion(version);
            Try("The store's identity", engine => engine.Meta().FindById(Tables.IdentityKey).Bytes());
            CheckDocuments();
            CheckStatuses();
        }

        return new CheckReport(statuses, lost, problems, database.Bytes, usedBytes);
    }

    private static BsonDocument Json(BsonDocument? row, Func<JsonElement, bool> fits) =>
        row is null ? throw new InvalidDataException("It is missing.")
        : System.Text.Unicode.Utf8.IsValid(row.Bytes())
        && fits(JsonElement.Parse(row.Bytes(), new JsonDocumentOptions { MaxDepth = int.MaxValue }))
            ? row
        : throw new InvalidDataException("It is not what was stored.");

    private void CheckDocuments()
    {
        foreach (var kind in Try("The list of tables", engine => engine.DocumentKinds()) ?? [])
        {
            foreach (var key in Try($"The list of {kind}", engine => engine.Documents(kind).Keys()) ?? [])
            {
                if (
                    Try($"A record of {kind}", engine => Json(engine.Documents(kind).FindById(key), _ => true)) is
                    { } row
                )
                {
                    Keep(Tables.DocumentTable(kind), row);
                }
            }
        }

        Salvage();
    }

    private void CheckStatuses()
    {
        foreach (var number in Try("The list of statuses", engine => engine.Entries().Keys()) ?? [])
        {
            if (
                Try($"A run of up to {EntryBlock.Size} statuses", engine => new EntryBlock(
                    number.AsInt64,
                    engine.Entries().FindById(number).Bytes()
                ))
                is not { } block
            )
            {
                continue;
            }

            var spoiled = block
                .Live.Where(row => !CheckBody(row.ToEntry()))
                .ToDictionary(row => row.Sequence, StatusEntry? (_) => null);
            Keep(Tables.EntryTable, Tables.Row(number, block.With(spoiled).Bytes));
            Salvage();
        }

        if (
            problems.Count == 0
            && Try("The list of bodies", engine => (int?)engine.Bodies().Count()) is { } bodies
            && bodies != statuses
        )
        {
            problems.Add($"There are {statuses} statuses, but {bodies} bodies.");
        }
    }

    private bool CheckBody(StatusEntry entry)
    {
        if (
            Try($"The status {Excerpt.Quote(entry.Id)}", engine =>
                Json(engine.Bodies().FindById(entry.Sequence), body => body.Text("id") == entry.Id)
            )
            is not { } row
        )
        {
            lost++;
            return false;
        }

        statuses++;
        Keep(Tables.BodyTable, row);
        return true;
    }

    private T? Try<T>(string subject, Func<LiteDatabase, T> read)
    {
        try
        {
            return database.Read(read);
        }
        catch (RefusedException refusal)
        {
            // LiteDB's own words are of its inner workings.
            problems.Add(
                $"{subject} cannot be read. {(refusal.InnerException is InvalidDataException or IOException ? refusal.InnerException.Message : "Its bytes are garbled.")}"
            );
            return default;
        }
    }

    private void Keep(string table, BsonDocument row)
    {
        usedBytes += row.Bytes().Length + RowOverhead;
        whole.Add((table, row));
    }

    private void Salvage()
    {
        salvage?.Commit(engine => whole.ForEach(kept => engine.GetCollection(kept.Table).Insert(kept.Row)));
        salvage?.CheckpointIfDue();
        whole.Clear();
    }
}
