using System.Diagnostics;
using BusyBirdNet.Core;
using LiteDB;

namespace BusyBirdNet.Storage.Files;

/// <summary>
/// The LiteDB file and its log: opening, durable commits, checkpoints, and carrying on after a failure. Any thread may
/// read, but only one may commit, checkpoint and rewrite.
/// </summary>
internal sealed class Database : IDisposable
{
    public const int FormatVersion = 2;
    public const int OldestFormatVersion = 1;
    public const string FileName = "busybird.db";
    public const string LogName = "busybird-log.db";
    public const long CheckpointBytes = 4 << 20;

    // The engine has one user at a time, so that a checkpoint or a reopening never meets a reader.
    private readonly Lock engineLock = new();
    private readonly Disk disk;
    private readonly string folder;
    private readonly LogFile log;
    private volatile DataFile data;
    private Engine? engine;

    // Why the last commit failed. The next one may succeed.
    private string? writeFailure;

    // Set once damage is met, after which nothing is written.
    private string? damage;

    // True while the log may hold an unconfirmed commit, or the files may hold something that is not synced.
    private bool needsRecovery = true;

    private Database(Disk disk, string folder)
    {
        this.disk = disk;
        this.folder = folder;
        log = new LogFile(disk, Path.Combine(folder, LogName));
        data = OpenDataFile();
    }

    /// <summary>Reports where the body with a sequence number lies, for <see cref="ReadBody"/>.</summary>
    public event Action<long, RowLocation>? BodyLocated;

    /// <summary>Why commits fail at present, or null.</summary>
    public string? Fault => damage ?? writeFailure;

    /// <summary>Whether LiteDB's own structure was found damaged, so that nothing more is written.</summary>
    public bool IsDamaged => damage is not null;

    public long SizeInBytes => data.Length + log.Length;

    private string DataPath => Path.Combine(folder, FileName);

    /// <summary>Opens the files for reading and writing, and makes them if need be.</summary>
    /// <param name="load">Reads what the caller needs. Nothing is written to an existing file before it ends.</param>
    public static Database Open(Disk disk, string folder, Action<LiteDatabase> load)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            CreateDataFile(disk, path, logPath: Path.Combine(folder, LogName));
        }

        var database = OpenReadOnly(disk, folder);
        try
        {
            database.Read(engine =>
            {
                database.CheckVersion(engine.UserVersion);
                load(engine);
                return true;
            });
        }
        catch
        {
            database.Dispose();
            throw;
        }

        // What a killed server left may be in the system's cache alone, and is about to be shown as stored.
        database.log.Writable = true;
        database.Attempt(database.Checkpoint);
        NewFile.RemoveUnfinished(path);
        return database;
    }

    /// <summary>Opens the files so that nothing can be written to them.</summary>
    public static Database OpenReadOnly(Disk disk, string folder) => new(disk, folder);

    public void CheckVersion(int version)
    {
        if (version > FormatVersion)
        {
            throw DatabaseErrors.NewerFormat(DataPath, version);
        }

        if (version < OldestFormatVersion)
        {
            throw DatabaseErrors.ForeignFile(DataPath);
        }
    }

    public void RefuseIfDamaged()
    {
        if (damage is not null)
        {
            throw new RefusedException(damage, Refusal.Unavailable);
        }
    }

    /// <param name="read">Runs under the lock, and must finish its reading before it returns.</param>
    public T Read<T>(Func<LiteDatabase, T> read)
    {
        lock (engineLock)
        {
            try
            {
                return read(OpenEngine());
            }
            catch (Exception error)
                when (error is not (RefusedException or OutOfMemoryException or ObjectDisposedException))
            {
                // Damaged pages make LiteDB throw nearly anything.
                CloseEngine();
                throw error is IOException ioError ? DatabaseErrors.ReadFailed(ioError) : MarkDamaged(error);
            }
        }
    }

    /// <summary>Every row of a table, by key. The lock is held for one step at a time.</summary>
    public IEnumerable<List<BsonDocument>> ScanInSteps(string table)
    {
        var rows = Read(engine => engine.GetCollection(table).RowsAfter(BsonValue.MinValue));
        while (rows.Count > 0)
        {
            yield return rows;
            var lastKey = rows[^1].Key();
            rows = Read(engine => engine.GetCollection(table).RowsAfter(lastKey));
        }
    }

    /// <summary>The body, or null if it is no longer there. This waits for no commit.</summary>
    public byte[]? ReadBody(long sequence, RowLocation location) => data.ReadBody(sequence, location);

    /// <summary>Raises <see cref="BodyLocated"/> for all of the data file. Ends early if the file is closed.</summary>
    /// <returns>The sequence numbers of the bodies seen that do not match their checksums.</returns>
    public List<long> LocateAllBodies() => data.LocateAllBodies();

    /// <summary>When this returns the changes are on disk; when it throws, none of them is.</summary>
    public void Commit(Action<LiteDatabase> write)
    {
        var start = Stopwatch.GetTimestamp();
        WriteOrRefuse("nothing was stored", () =>
        {
            WriteToLog(write);
            log.Confirm();
        });
        writeFailure = null;
        Meters.CommitSeconds.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>A checkpoint that fails leaves the log whole, and is tried again later.</summary>
    public void CheckpointIfDue()
    {
        if (log.ConfirmedLength >= CheckpointBytes)
        {
            Attempt(Checkpoint);
        }
    }

    /// <summary>Replaces the data file with a new one, at one moment. Reads go on meanwhile.</summary>
    /// <param name="fill">Writes all that the new file is to hold.</param>
    public void Rewrite(Action<LiteDatabase> fill)
    {
        var previousFailure = writeFailure;
        try
        {
            WriteOrRefuse("the store was left as it was", () =>
            {
                // The log's pages belong to the old file, so none may be left.
                Checkpoint();
                var newPath = NewFile.Make(disk, DataPath, fill);
                ReplaceDataFile(newPath);
            });
        }
        finally
        {
            // A lack of room for a second copy says nothing about ordinary writes.
            writeFailure = previousFailure;
        }

        LocateAllBodies();
    }

    public void Dispose()
    {
        if (log.Writable)
        {
            Attempt(Checkpoint);
        }

        lock (engineLock)
        {
            CloseEngine();
            log.Writable = false;
            data.Release();
            log.Release();
        }
    }

    private static void CreateDataFile(Disk disk, string path, string logPath)
    {
        var logFile = new FileInfo(logPath);
        if (logFile.Exists && logFile.Length > 0)
        {
            throw DatabaseErrors.LogWithoutDataFile(path);
        }

        var newPath = NewFile.Make(disk, path, engine => engine.CreateIdentity());
        disk.Replace(newPath, path);
    }

    private DataFile OpenDataFile() =>
        new(disk, DataPath, log, (sequence, location) => BodyLocated?.Invoke(sequence, location));

    private void WriteToLog(Action<LiteDatabase> write)
    {
        lock (engineLock)
        {
            RecoverIfNeeded();
            var openEngine = OpenEngine();
            openEngine.BeginTrans();
            write(openEngine);
            openEngine.Commit();
        }
    }

    private void ReplaceDataFile(string newPath)
    {
        lock (engineLock)
        {
            CloseEngine();
            data.Release();
            needsRecovery = true;
            try
            {
                disk.Replace(newPath, DataPath);
            }
            finally
            {
                data = OpenDataFile();
            }

            RecoverIfNeeded();
        }
    }

    /// <param name="outcome">What a failure means for the store, as a clause.</param>
    private void WriteOrRefuse(string outcome, Action write)
    {
        RefuseIfDamaged();
        try
        {
            write();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            var refusal = error switch
            {
                RefusedException refused => refused,
                InvalidDataException => MarkDamaged(error),
                _ => DatabaseErrors.WriteFailed(outcome, error),
            };
            writeFailure = refusal.Message;
            needsRecovery = true;
            Meters.FailedCommits.Add(1);
            Attempt(RecoverIfNeeded);
            throw refusal;
        }
    }

    /// <summary>Stops all writing, and returns the refusal that says why.</summary>
    private RefusedException MarkDamaged(Exception cause)
    {
        var refusal = DatabaseErrors.Damaged(DataPath, cause);
        damage = refusal.Message;
        return refusal;
    }

    private void Checkpoint()
    {
        lock (engineLock)
        {
            RefuseIfDamaged();
            RecoverIfNeeded();

            // The data file is writable at no other time, as LiteDB would put a mark into a file that it finds damaged.
            var openEngine = OpenEngine();
            data.Writable = true;
            try
            {
                openEngine.Checkpoint();
            }
            finally
            {
                data.Writable = false;
            }
        }
    }

    /// <summary>Cuts the log back to its last confirmed commit, and syncs the log and the folder.</summary>
    private void RecoverIfNeeded()
    {
        if (needsRecovery)
        {
            CloseEngine();
            log.SetLength(log.ConfirmedLength);
            disk.SyncFolder(folder);
            needsRecovery = false;
        }
    }

    /// <summary>Runs a step whose failure is not reported, but leaves the next write to recover from it.</summary>
    private void Attempt(Action step)
    {
        lock (engineLock)
        {
            try
            {
                step();
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                CloseEngine();
                needsRecovery = true;
            }
        }
    }

    private Engine OpenEngine() => engine ??= new Engine(data, log);

    private void CloseEngine()
    {
        engine?.Dispose();
        engine = null;
    }
}
