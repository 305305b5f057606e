using System.Diagnostics;
using BusyBirdNet.Core;
using LiteDB;

namespace BusyBirdNet.Storage.Files;

/// <summary>The LiteDB file and its log: opening, durable commits, checkpoints, and carrying on after a fault.</summary>
internal sealed class Database : IDisposable
{
    public const int FormatVersion = 1;
    public const string FileName = "busybird.db";
    public const string LogName = "busybird-log.db";
    public const long CheckpointBytes = 4 << 20;

    // One user of the engine at a time, so that a checkpoint or a reopening never meets a reader.
    private readonly Lock gate = new();
    private readonly Disk disk;
    private readonly string folder;
    private readonly LogFile log;
    private volatile DataFile data;
    private Engine? engine;
    private string? failure;
    private string? damage;

    // False while the files may hold something that the disk, or nobody, has been told to keep.
    private bool settled;

    private Database(Disk disk, string folder)
    {
        (this.disk, this.folder) = (disk, folder);
        log = new LogFile(disk, Path.Combine(folder, LogName));
        data = OpenData();
    }

    /// <summary>Tells where the body with a sequence number lies, for <see cref="ReadBody"/>.</summary>
    public event Action<long, RowPlace>? BodyLies;

    /// <summary>Why commits fail at present, or null.</summary>
    public string? Fault => damage ?? failure;

    public long Bytes => data.Length + log.Length;

    private string DataPath => Path.Combine(folder, FileName);

    /// <param name="load">Reads what it needs. Nothing is written to an existing file before it returns.</param>
    public static Database Open(Disk disk, string folder, Action<LiteDatabase> load)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            if (new FileInfo(Path.Combine(folder, LogName)) is { Exists: true, Length: > 0 })
            {
                throw new RefusedException(
                    $"{path} is missing although its log is there; restore it, or move {LogName} away to start afresh."
                );
            }

            disk.Replace(
                NewFile.Make(disk, path, fresh =>
                    fresh.Meta().Insert(Tables.Row(Tables.IdentityKey, Guid.NewGuid().ToByteArray()))
                ),
                path
            );
        }

        var database = OpenForChecking(disk, folder);
        try
        {
            database.Read(engine =>
            {
                database.CheckVersion(engine.UserVersion);
                load(engine);
                return 0;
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
    public static Database OpenForChecking(Disk disk, string folder) => new(disk, folder);

    public void CheckVersion(int version) =>
        _ =
            version == FormatVersion
                ? 0
                : throw new RefusedException(
                    version > FormatVersion
                        ? $"{DataPath} has format version {version}, and this busybird reads up to {FormatVersion}; upgrade busybird to open it."
                        : $"{DataPath} was not made by busybird; move it away or choose another data folder."
                );

    /// <param name="read">Must finish its reading before it returns.</param>
    public T Read<T>(Func<LiteDatabase, T> read)
    {
        lock (gate)
        {
            try
            {
                return read(OpenEngine());
            }
            catch (Exception fault)
                when (fault is not (RefusedException or OutOfMemoryException or ObjectDisposedException))
            {
                // Damaged pages make LiteDB throw nearly anything.
                CloseEngine();
                throw fault is IOException
                    ? new RefusedException($"The store could not be read: {fault.Message}", Refusal.Unavailable, fault)
                    : Damaged(fault);
            }
        }
    }

    /// <summary>The body, or null if it is no longer there. It waits for no commit.</summary>
    public byte[]? ReadBody(long sequence, RowPlace place) => data.ReadBody(sequence, place);

    /// <summary>Raises <see cref="BodyLies"/> for all of the data file. Ends early if that is closed.</summary>
    public void Survey() => data.Survey();

    /// <summary>For the one writer. When this returns the changes are on disk; when it throws, none of them is.</summary>
    public void Commit(Action<LiteDatabase> write)
    {
        var start = Stopwatch.GetTimestamp();
        Writing("nothing was stored", () =>
        {
            lock (gate)
            {
                Settle();
                var open = OpenEngine();
                open.BeginTrans();
                write(open);
                open.Commit();
            }

            log.Confirm();
        });
        failure = null;
        Meters.CommitSeconds.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>For the one writer. A checkpoint that fails leaves the log whole, and is tried again later.</summary>
    public void CheckpointIfDue()
    {
        if (log.ConfirmedLength >= CheckpointBytes)
        {
            Attempt(Checkpoint);
        }
    }

    /// <summary>For the one writer. Puts a new file in the place of the old, at one moment. Reads go on meanwhile.</summary>
    /// <param name="fill">Writes all that the new file is to hold.</param>
    public void Rewrite(Action<LiteDatabase> fill)
    {
        var before = failure;
        try
        {
            Writing("the store was left as it was", () =>
            {
                // The log's pages belong to the old file, so none may be left.
                Checkpoint();
                var made = NewFile.Make(disk, DataPath, fill);
                lock (gate)
                {
                    CloseEngine();
                    data.Release();
                    settled = false;
                    try
                    {
                        disk.Replace(made, DataPath);
                    }
                    finally
                    {
                        data = OpenData();
                    }

                    Settle();
                }
            });
        }
        finally
        {
            // No room for a second copy says nothing of ordinary writes.
            failure = before;
        }

        Survey();
    }

    /// <summary>Stops all writing, and gives the refusal that says why.</summary>
    public RefusedException Damaged(Exception cause) =>
        new(
            damage ??=
                $"{DataPath} is damaged and was left as it is; run busybird check to see what is wrong and how to restore it.",
            Refusal.Unavailable,
            cause
        );

    public void Dispose()
    {
        if (log.Writable)
        {
            Attempt(Checkpoint);
        }

        lock (gate)
        {
            CloseEngine();
            log.Writable = false;
            data.Release();
            log.Release();
        }
    }

    private DataFile OpenData() => new(disk, DataPath, log, (sequence, place) => BodyLies?.Invoke(sequence, place));

    private Engine OpenEngine() => engine ??= new Engine(data, log);

    private void Writing(string outcome, Action write)
    {
        RefuseIfDamaged();
        try
        {
            write();
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            var refusal =
                fault is RefusedException refused ? refused
                : fault is InvalidDataException ? Damaged(fault)
                : Disk.IsFull(fault) ? new RefusedException($"The disk is full, so {outcome}.", Refusal.DiskFull, fault)
                : new RefusedException(
                    $"The store could not be written, so {outcome}: {fault.Message}",
                    Refusal.Unavailable,
                    fault
                );
            (failure, settled) = (refusal.Message, false);
            Meters.FailedCommits.Add(1);
            Attempt(Settle);
            throw refusal;
        }
    }

    private void RefuseIfDamaged() => _ = damage is null ? 0 : throw new RefusedException(damage, Refusal.Unavailable);

    private void Checkpoint()
    {
        lock (gate)
        {
            RefuseIfDamaged();
            Settle();

            // At no other time, as LiteDB would put a mark into a file that it finds damaged.
            var open = OpenEngine();
            data.Writable = true;
            try
            {
                open.Checkpoint();
            }
            finally
            {
                data.Writable = false;
            }
        }
    }

    private void Settle()
    {
        if (!settled)
        {
            CloseEngine();
            log.SetLength(log.ConfirmedLength);
            disk.SyncFolder(folder);
            settled = true;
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
                settled = false;
            }
        }
    }

    private void CloseEngine()
    {
        engine?.Dispose();
        engine = null;
    }
}
