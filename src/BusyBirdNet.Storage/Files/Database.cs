using System.Diagnostics;
using BusyBirdNet.Core;
using LiteDB;
using LiteDB.Engine;

namespace BusyBirdNet.Storage.Files;

/// <summary>The LiteDB file and its log: opening, durable commits, checkpoints, and carrying on after a fault.</summary>
internal sealed class Database : IDisposable
{
    public const int FormatVersion = 1;
    public const string FileName = "busybird.db";
    public const string LogName = "busybird-log.db";

    private const long CheckpointBytes = 8 << 20;

    // LiteDB takes a large first transaction in a small file for a loop in its index.
    private const long InitialBytes = 1 << 20;

    // One user of the engine at a time, so that a checkpoint or a reopening never meets a reader.
    private readonly Lock gate = new();
    private readonly SyncedFile data;
    private readonly SyncedFile log;
    private LiteDatabase? engine;

    private Database(string path, string logPath)
    {
        data = new SyncedFile(path);
        log = new SyncedFile(logPath);
    }

    /// <summary>Why the last commit failed, or null if it did not.</summary>
    public string? Fault { get; private set; }

    /// <param name="load">Reads what it needs. Nothing is written to an existing file before it returns.</param>
    public static Database Open(string folder, Action<LiteDatabase> load)
    {
        var (path, logPath) = (Path.Combine(folder, FileName), Path.Combine(folder, LogName));
        if (!File.Exists(path))
        {
            Create(path, logPath);
        }

        var database = new Database(path, logPath);
        try
        {
            var version = database.Engine().UserVersion;
            if (version != FormatVersion)
            {
                throw new RefusedException(version > FormatVersion
                    ? $"{path} has format version {version}, and this busybird reads up to {FormatVersion}; upgrade busybird to open it."
                    : $"{path} was not made by busybird; move it away or choose another data folder.");
            }

            load(database.Engine());
        }
        catch (Exception fault)
        {
            database.Dispose();
            throw fault as RefusedException ?? new RefusedException($"{path} is damaged and was left as it is; restore it from a backup or move it away.", cause: fault);
        }

        database.data.Writable = database.log.Writable = true;
        return database;
    }

    /// <param name="read">Must finish its reading before it returns.</param>
    public T Read<T>(Func<LiteDatabase, T> read)
    {
        lock (gate)
        {
            try
            {
                return read(Engine());
            }
            catch (Exception fault) when (fault is IOException or LiteException)
            {
                CloseEngine();
                throw new RefusedException($"The store could not be read: {fault.Message}", Refusal.Unavailable, fault);
            }
        }
    }

    /// <summary>For the one writer. When this returns the changes are on disk; when it throws, none of them is.</summary>
    public void Commit(Action<LiteDatabase> write)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            lock (gate)
            {
                DropUnsyncedAfterFault();
                var open = Engine();
                open.BeginTrans();
                write(open);
                open.Commit();
            }

            log.Flush();
            Fault = null;
            Meters.CommitSeconds.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        catch (Exception fault)
        {
            var refusal = IsDiskFull(fault)
                ? new RefusedException("The disk is full, so nothing was stored.", Refusal.DiskFull, fault)
                : new RefusedException($"The store could not be written, so nothing was stored: {fault.Message}", Refusal.Unavailable, fault);
            Fault = refusal.Message;
            Meters.FailedCommits.Add(1);
            Attempt(DropUnsyncedAfterFault);
            throw refusal;
        }
    }

    /// <summary>For the one writer. A checkpoint that fails leaves the log whole, and is tried again later.</summary>
    public void CheckpointIfDue()
    {
        if (log.SyncedLength >= CheckpointBytes)
        {
            Checkpoint();
        }
    }

    public void Dispose()
    {
        if (log.Writable)
        {
            Checkpoint();
        }

        lock (gate)
        {
            CloseEngine();
            data.Writable = log.Writable = false;
            data.Release();
            log.Release();
        }
    }

    // Made under another name, so that a file with the real name is always whole.
    private static void Create(string path, string logPath)
    {
        if (new FileInfo(logPath) is { Exists: true, Length: > 0 })
        {
            throw new RefusedException($"{path} is missing although its log is there; restore it, or move {LogName} away to start afresh.");
        }

        File.Delete(path + ".new");
        var file = new SyncedFile(path + ".new") { Writable = true };
        try
        {
            using var fresh = Connect(file, new MemoryStream());
            fresh.UserVersion = FormatVersion;
            fresh.CheckpointSize = 0;
            fresh.Meta().Insert(Tables.Row(Tables.IdentityKey, Guid.NewGuid().ToByteArray()));
            fresh.Checkpoint();
        }
        finally
        {
            file.Release();
        }

        File.Move(path + ".new", path);
    }

    // The default collation ignores case and follows the machine's culture.
    private static LiteDatabase Connect(Stream data, Stream log) =>
        new(new LiteEngine(new EngineSettings { DataStream = data, LogStream = log, Collation = Collation.Binary, InitialSize = InitialBytes }));

    // ENOSPC and EDQUOT on Linux, then the two Windows codes.
    private static bool IsDiskFull(Exception fault) => fault is IOException && (fault.HResult & 0xFFFF) is 28 or 122 or 0x27 or 0x70;

    private LiteDatabase Engine() => engine ??= Connect(data, log);

    private void Checkpoint() => Attempt(() =>
    {
        DropUnsyncedAfterFault();
        Engine().Checkpoint();
    });

    private void DropUnsyncedAfterFault()
    {
        if (Fault is not null)
        {
            CloseEngine();
            log.SetLength(log.SyncedLength);
        }
    }

    private void Attempt(Action step)
    {
        lock (gate)
        {
            try
            {
                step();
            }
            catch (Exception fault) when (fault is not OutOfMemoryException)
            {
                CloseEngine();
            }
        }
    }

    private void CloseEngine()
    {
        engine?.Dispose();
        engine = null;
    }
}
