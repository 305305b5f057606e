using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Access;

/// <summary>
/// <c>access.json</c> in the data folder. It stands apart from the store so that whoever owns the folder can set a
/// password or make a first token whether or not the server is running.
/// </summary>
internal sealed class AccessFile(string folder) : IDisposable
{
    private const string Name = "access.json";

    private const int LockAttempts = 500;
    private static readonly TimeSpan LockRetryDelay = TimeSpan.FromMilliseconds(10);
    private static readonly JsonSerializerOptions Options = new(SettingsJson.Options)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string path = Path.Combine(folder, Name);
    private volatile Snapshot? cached;
    private FileSystemWatcher? watcher;

    public event Action<AccessRecords>? Changed;

    /// <summary>
    /// The records as they are on disk now. If the file cannot be read, this throws, and nobody gets in.
    /// </summary>
    public AccessRecords Read()
    {
        var file = new FileInfo(path);
        var stamp = file.Exists ? new FileStamp(file.LastWriteTimeUtc, file.Length) : default;
        var snapshot = cached;
        if (snapshot is not null && snapshot.Stamp == stamp)
        {
            return snapshot.Records;
        }

        var records = Load();
        cached = new Snapshot(stamp, records);
        Changed?.Invoke(records);
        return records;
    }

    public AccessRecords Update(Func<AccessRecords, AccessRecords> change)
    {
        try
        {
            PrivateFiles.CreateFolder(folder);
            using var lockFile = AcquireLock();
            Save(change(Load()));
            cached = null;
            return Read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"{path} cannot be written: {error.Message}", Refusal.Unavailable, error);
        }
    }

    /// <summary>Raises <see cref="Changed"/> for a command's change at once, rather than at the next request.</summary>
    public void Watch()
    {
        watcher = new FileSystemWatcher(folder, Name) { NotifyFilter = NotifyFilters.FileName };
        watcher.Renamed += (_, _) => Reload();
        watcher.Deleted += (_, _) => Reload();
        try
        {
            watcher.EnableRaisingEvents = true;
        }
        catch (IOException)
        {
            // The machine is out of file watches. The next request notices the change instead.
        }
    }

    public void Dispose() => watcher?.Dispose();

    private void Reload()
    {
        try
        {
            cached = null;
            Read();
        }
        catch (RefusedException)
        {
            // Every request reports that the file cannot be read.
        }
    }

    private AccessRecords Load()
    {
        try
        {
            var records = JsonSerializer.Deserialize<AccessRecords>(File.ReadAllBytes(path), Options);
            if (records?.Version != AccessRecords.CurrentVersion)
            {
                throw new JsonException("Another version.");
            }

            return records;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return AccessRecords.None;
        }
        catch (JsonException error)
        {
            var message =
                $"{Name} in the data folder is damaged or from a newer busybird; "
                + "restore it, or remove it and set the password and tokens anew.";
            throw new RefusedException(message, Refusal.Unavailable, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var message = $"{Name} in the data folder cannot be read; check who owns it.";
            throw new RefusedException(message, Refusal.Unavailable, error);
        }
    }

    private void Save(AccessRecords records)
    {
        var replacing = PrivateFiles.ReplaceAsync(path, file =>
        {
            JsonSerializer.Serialize(file, records, Options);
            return Task.CompletedTask;
        });
        replacing.GetAwaiter().GetResult();
    }

    /// <summary>Keeps the server and a command from changing the file at the same time.</summary>
    private FileStream AcquireLock()
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return PrivateFiles.Open(Path.Combine(folder, "access.lock"), FileShare.None);
            }
            catch (IOException) when (attempt < LockAttempts)
            {
                Thread.Sleep(LockRetryDelay);
            }
        }
    }

    private readonly record struct FileStamp(DateTime WrittenAt, long Length);

    private sealed record Snapshot(FileStamp Stamp, AccessRecords Records);
}
