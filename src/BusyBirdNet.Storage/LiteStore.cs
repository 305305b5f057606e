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

    private LiteStore(string folder, FileStream folderLock)
    {
        var blocks = new Dictionary<long, StatusEntry?[]>();
        var shared = new SharedValues();
        var identity = "";
        this.folderLock = folderLock;
        database = Database.Open(folder, engine =>
        {
            identity = Convert.ToHexStringLower(engine.Meta().FindById(Tables.IdentityKey).Bytes());
            foreach (var row in engine.Entries().Scan())
            {
                blocks[row["_id"].AsInt64] = EntryBlocks.Read(row["_id"].AsInt64, row.Bytes(), shared);
            }
        });
        index = new StatusIndex(blocks);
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
    public static LiteStore Open(string folder)
    {
        FileStream? folderLock = null;
        try
        {
            PrivateFiles.CreateFolder(folder);
            folderLock = Lock(folder);
            return new LiteStore(folder, folderLock);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or RefusedException)
        {
            folderLock?.Dispose();
            throw fault as RefusedException ?? new RefusedException($"The data folder {folder} cannot be used: {fault.Message}", cause: fault);
        }
    }

    /// <summary>Makes a store in an empty folder from what <see cref="DumpAsync"/> wrote, and gives the number of statuses.</summary>
    public static int Restore(Stream dump, string folder)
    {
        PrivateFiles.CreateFolder(folder);
        using var folderLock = Lock(folder);
        using var database = Database.Open(folder, _ => { });
        return StoreDump.Read(dump, database);
    }

    /// <summary>Writes all of the store as of one moment, while other writes go on.</summary>
    /// <param name="adapt">Given a document's kind and content; gives what to keep of it, or null for nothing.</param>
    public Task DumpAsync(Stream output, Func<string, JsonElement, JsonElement?> adapt, CancellationToken cancellation) =>
        StoreDump.WriteAsync(database, index, writer, output, adapt, cancellation);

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

    // On Linux LiteDB lets a second process open the file, and then loses writes.
    private static FileStream Lock(string folder)
    {
        try
        {
            return PrivateFiles.Open(Path.Combine(folder, "busybird.lock"), FileShare.None);
        }
        catch (IOException fault) when ((fault.HResult & 0xFFFF) == (OperatingSystem.IsWindows() ? 32 : OperatingSystem.IsLinux() ? 11 : 35))
        {
            throw new RefusedException($"The data folder {folder} is in use by another busybird; stop that one or choose another folder with --data.", Refusal.Conflict, fault);
        }
    }
}
