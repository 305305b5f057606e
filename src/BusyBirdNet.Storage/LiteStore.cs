using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using BusyBirdNet.Storage.Searching;

namespace BusyBirdNet.Storage;

/// <summary>An open data folder, held against other processes until it is disposed.</summary>
public sealed class LiteStore : IDisposable
{
    private readonly FileStream folderLock;
    private readonly Database database;
    private readonly StatusIndex index;
    private readonly Writer writer;
    private readonly SearchIndex search;

    private LiteStore(Disk disk, string folder, FileStream folderLock)
    {
        var blocks = new List<EntryBlock>();
        var identity = "";
        this.folderLock = folderLock;
        database = Database.Open(disk, folder, engine =>
        {
            identity = Convert.ToHexStringLower(engine.Meta().FindById(Tables.IdentityKey).Bytes());
            blocks.AddRange(engine.Entries().Scan().Select(row => new EntryBlock(row.Key().AsInt64, row.Bytes())));
        });
        index = new StatusIndex(blocks);
        database.BodyLies += index.SetPlace;
        new Thread(database.Survey) { Name = "Store survey", IsBackground = true }.Start();
        writer = new Writer(database, index);
        Statuses = new LiteStatusStore(database, index, writer, identity);
        Documents = new LiteDocumentStore(database, writer);
        search = new SearchIndex(Path.Combine(folder, "search"), Statuses, index.Edited);
    }

    public IStatusStore Statuses { get; }

    public IDocumentStore Documents { get; }

    public ISearchIndex SearchIndex => search;

    /// <summary>Opens the folder, making it if need be.</summary>
    /// <exception cref="RefusedException">It is in use, unreadable, damaged or of a newer format.</exception>
    public static LiteStore Open(string folder) => Open(new Disk(), folder);

    /// <summary>Makes a store in an empty folder from what <see cref="DumpAsync"/> wrote, and gives the number of statuses.</summary>
    public static int Restore(Stream dump, string folder)
    {
        PrivateFiles.CreateFolder(folder);
        using var folderLock = Lock(folder);
        using var database = Database.Open(new Disk(), folder, _ => { });
        return StoreDump.Read(dump, database);
    }

    /// <summary>Reads all of a store that no server holds, and leaves it as it is.</summary>
    /// <param name="salvageFolder">An empty folder, to make a store in from all that is whole.</param>
    public static CheckReport Check(string folder, string? salvageFolder = null) => Using(folder, () =>
        {
            if (!File.Exists(Path.Combine(folder, Database.FileName)))
            {
                throw new RefusedException(
                    $"There is no {Database.FileName} in {folder}; name the data folder with --data.",
                    Refusal.NotFound
                );
            }

            using var folderLock = Lock(folder);
            using var database = Database.OpenForChecking(new Disk(), folder);
            using var salvage = salvageFolder is null ? null : Using(salvageFolder, () =>
                {
                    PrivateFiles.CreateFolder(salvageFolder);
                    return Database.Open(new Disk(), salvageFolder, _ => { });
                });
            return new StoreCheck(database, salvage).Run();
        });

    /// <summary>Gives free space back to the disk, and gives the store's bytes before and after. Reads go on meanwhile, and writes wait.</summary>
    public Task<(long Before, long After)> CompactAsync(CancellationToken cancellation) =>
        writer.RunAsync(_ =>
        {
            var before = database.Bytes;
            Compaction.Run(database, index, cancellation);
            return (before, database.Bytes);
        });

    /// <summary>Writes all of the store as of one moment, while other writes go on.</summary>
    /// <param name="adapt">Given a document's kind and content; gives what to keep of it, or null for nothing.</param>
    public Task DumpAsync(
        Stream output,
        Func<string, JsonElement, JsonElement?> adapt,
        CancellationToken cancellation
    ) => StoreDump.WriteAsync(database, index, writer, output, adapt, cancellation);

    public void Dispose()
    {
        if (!folderLock.CanRead)
        {
            return;
        }

        writer.Dispose();
        search.Dispose();
        database.Dispose();
        folderLock.Dispose();
    }

    internal static LiteStore Open(Disk disk, string folder) => Using(folder, () =>
        {
            PrivateFiles.CreateFolder(folder);
            var folderLock = Lock(folder);
            try
            {
                return new LiteStore(disk, folder, folderLock);
            }
            catch
            {
                folderLock.Dispose();
                throw;
            }
        });

    private static T Using<T>(string folder, Func<T> use)
    {
        try
        {
            return use();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The data folder {folder} cannot be used: {fault.Message}", cause: fault);
        }
    }

    // On Linux LiteDB lets a second process open the file, and then loses writes.
    private static FileStream Lock(string folder)
    {
        try
        {
            return PrivateFiles.Open(Path.Combine(folder, "busybird.lock"), FileShare.None);
        }
        catch (IOException fault)
            when ((fault.HResult & 0xFFFF)
                == (
                    OperatingSystem.IsWindows() ? 32
                    : OperatingSystem.IsLinux() ? 11
                    : 35
                )
            )
        {
            throw new RefusedException(
                $"The data folder {folder} is in use by another busybird; stop that one or choose another folder with --data.",
                Refusal.Conflict,
                fault
            );
        }
    }
}
