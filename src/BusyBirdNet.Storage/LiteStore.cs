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
    private readonly StoreWriter writer;
    private readonly SearchIndex search;

    private LiteStore(Disk disk, string folder, FileStream folderLock, Action<string> reportUpgrade)
    {
        this.folderLock = folderLock;
        FirstOpenedAt = File.GetLastWriteTimeUtc(folderLock.SafeFileHandle);

        var identity = "";
        List<EntryBlock>? blocks = null;
        database = Database.Open(disk, folder, engine =>
        {
            identity = Convert.ToHexStringLower(engine.ReadIdentity());
            blocks = engine.UserVersion == Format1.Version ? null : ReadBlocks(engine);
        });
        index = new StatusIndex(blocks ?? Upgrade(new Migration(disk, folder, reportUpgrade)));
        Damage = new DamagedBodies(index);

        writer = new StoreWriter(database, index);
        Statuses = new LiteStatusStore(database, index, writer, Damage, identity);
        SourceCounts = new LiteSourceCounts(index);
        Documents = new LiteDocumentStore(database, writer);

        database.BodyLocated += index.SetBodyLocation;
        new Thread(Survey) { Name = "Store survey", IsBackground = true }.Start();
        search = new SearchIndex(Path.Combine(folder, "search"), Statuses, index.ListEdited);
    }

    public IStatusStore Statuses { get; }

    public ISourceCounts SourceCounts { get; }

    public IDocumentStore Documents { get; }

    public ISearchIndex SearchIndex => search;

    public DamagedBodies Damage { get; }

    /// <summary>When the folder's lock file was made, which is never written to.</summary>
    public DateTimeOffset FirstOpenedAt { get; }

    /// <summary>Opens the folder, making it or upgrading its format if need be.</summary>
    /// <exception cref="RefusedException">It is in use, unreadable, damaged or of a newer format.</exception>
    public static LiteStore Open(string folder) => Open(new Disk(), folder);

    /// <inheritdoc cref="Open(string)"/>
    /// <param name="reportUpgrade">Gets a sentence now and then while an older format is being upgraded.</param>
    public static LiteStore Open(string folder, Action<string> reportUpgrade) =>
        Open(new Disk(), folder, reportUpgrade);

    /// <summary>
    /// Makes a store in an empty folder from what <see cref="DumpAsync"/> wrote, and returns the number of statuses.
    /// </summary>
    public static int Restore(Stream dump, string folder) => Restore(dump, folder, CancellationToken.None);

    /// <inheritdoc cref="Restore(Stream, string)"/>
    public static int Restore(Stream dump, string folder, CancellationToken cancellation)
    {
        PrivateFiles.CreateFolder(folder);
        using var folderLock = FolderLock.Acquire(folder);
        using var database = Database.Open(new Disk(), folder, _ => { });
        return StoreDump.Read(dump, database, cancellation);
    }

    /// <summary>The undamaged statuses in what <see cref="DumpAsync"/> wrote, read one by one.</summary>
    public static IEnumerable<Status> ReadDump(Stream dump) => StoreDump.ReadStatuses(dump);

    /// <summary>Reads all of a store that no server holds, and leaves it as it is.</summary>
    /// <param name="salvageFolder">An empty folder, in which to make a store of all that is undamaged.</param>
    public static CheckReport Check(string folder, string? salvageFolder = null) =>
        RefuseOnFileError(folder, () => RunCheck(folder, salvageFolder));

    /// <summary>
    /// Gives free space back to the disk, and returns the store's size in bytes before and after. Reads go on
    /// meanwhile, and writes wait.
    /// </summary>
    public Task<(long Before, long After)> CompactAsync(CancellationToken cancellation) =>
        writer.RunAsync(_ =>
        {
            var before = database.SizeInBytes;
            Compaction.Run(database, index, cancellation);
            return (before, database.SizeInBytes);
        });

    /// <summary>Reads every body, so that <see cref="Damage"/> lists all that are damaged.</summary>
    /// <exception cref="RefusedException">The file itself is damaged, which no write can mend.</exception>
    public void VerifyBodies(CancellationToken cancellation)
    {
        foreach (var row in index.SnapshotBlocks().SelectMany(block => block.LiveRows))
        {
            cancellation.ThrowIfCancellationRequested();
            Statuses.Load(row.ToEntry());
            database.RefuseIfDamaged();
        }
    }

    /// <summary>Writes all of the store as of one moment, while other writes go on.</summary>
    /// <param name="adapt">Gets a document's kind and content; returns what to keep of it, or null for nothing.</param>
    /// <exception cref="RefusedException">A body is damaged, so that the output should not be kept.</exception>
    public async Task DumpAsync(
        Stream output,
        Func<string, JsonElement, JsonElement?> adapt,
        CancellationToken cancellation
    )
    {
        if (await DumpWithPlaceholdersAsync(output, adapt, cancellation) > 0)
        {
            throw new RefusedException(
                "A status is damaged, so no whole backup can be made; run busybird repair, "
                    + "or back up the rest with --allow-damaged.",
                Refusal.Unavailable
            );
        }
    }

    /// <summary>
    /// As <see cref="DumpAsync"/>, but with a placeholder for each damaged body. Returns how many there are.
    /// </summary>
    public async Task<int> DumpWithPlaceholdersAsync(
        Stream output,
        Func<string, JsonElement, JsonElement?> adapt,
        CancellationToken cancellation
    )
    {
        using var snapshot = await StoreSnapshot.TakeAsync(database, index, writer, Damage);
        StoreDump.Write(snapshot, output, adapt, cancellation);
        return snapshot.DamagedCount;
    }

    public void Dispose()
    {
        var isDisposed = !folderLock.CanRead;
        if (isDisposed)
        {
            return;
        }

        writer.Dispose();
        search.Dispose();
        database.Dispose();
        folderLock.Dispose();
    }

    internal static LiteStore Open(Disk disk, string folder, Action<string>? reportUpgrade = null) =>
        RefuseOnFileError(folder, () => LockAndOpen(disk, folder, reportUpgrade ?? (_ => { })));

    private static LiteStore LockAndOpen(Disk disk, string folder, Action<string> reportUpgrade)
    {
        NewDataFolder.RefuseIfUnfinished(folder);
        PrivateFiles.CreateFolder(folder);
        var folderLock = FolderLock.Acquire(folder);
        try
        {
            return new LiteStore(disk, folder, folderLock, reportUpgrade);
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }
    }

    private static CheckReport RunCheck(string folder, string? salvageFolder)
    {
        NewDataFolder.RefuseIfUnfinished(folder);
        if (!File.Exists(Path.Combine(folder, Database.FileName)))
        {
            throw new RefusedException(
                $"There is no {Database.FileName} in {folder}; name the data folder with --data.",
                Refusal.NotFound
            );
        }

        using var folderLock = FolderLock.Acquire(folder);
        using var database = Database.OpenReadOnly(new Disk(), folder);
        using var salvage = salvageFolder is null ? null : CreateSalvageDatabase(salvageFolder);
        return new StoreCheck(database, salvage).Run();
    }

    private static Database CreateSalvageDatabase(string folder) => RefuseOnFileError(folder, () =>
        {
            PrivateFiles.CreateFolder(folder);
            return Database.Open(new Disk(), folder, _ => { });
        });

    private static T RefuseOnFileError<T>(string folder, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The data folder {folder} cannot be used: {error.Message}", cause: error);
        }
    }

    private static List<EntryBlock> ReadBlocks(LiteDB.LiteDatabase engine) =>
        [.. engine.Entries().Scan().Select(row => new EntryBlock(row.Key().AsInt64, row.Bytes()))];

    /// <summary>Returns the blocks of the upgraded store.</summary>
    private List<EntryBlock> Upgrade(Migration migration)
    {
        try
        {
            migration.Run(database);
            return database.Read(ReadBlocks);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>Locates the bodies, and loads those that look damaged so that the damage is reported.</summary>
    private void Survey()
    {
        var suspects = database.LocateAllBodies();
        try
        {
            foreach (var entry in Statuses.FindAll(suspects))
            {
                Statuses.Load(entry);
            }
        }
        catch (Exception error) when (error is RefusedException or ObjectDisposedException)
        {
            // The store is closing or cannot be read, which the next request reports.
        }
    }
}
