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

    private static readonly JsonSerializerOptions Options = new(SettingsJson.Options)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string path = Path.Combine(folder, Name);
    private volatile Version? known;
    private FileSystemWatcher? watcher;

    public event Action<AccessRecords>? Changed;

    /// <summary>As the file is now. One that cannot be read lets nobody in.</summary>
    public AccessRecords Read()
    {
        var file = new FileInfo(path);
        var stamp = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;
        return known is { } version && version.Stamp == stamp ? version.Records : Reload(stamp);
    }

    public AccessRecords Update(Func<AccessRecords, AccessRecords> change)
    {
        try
        {
            PrivateFiles.CreateFolder(folder);
            using var turn = WaitForTurn();
            var changed = change(Load());
            PrivateFiles
                .ReplaceAsync(path, file =>
                {
                    JsonSerializer.Serialize(file, changed, Options);
                    return Task.CompletedTask;
                })
                .GetAwaiter()
                .GetResult();
            known = null;
            return Read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"{path} cannot be written: {fault.Message}", Refusal.Unavailable, fault);
        }
    }

    /// <summary>Raises <see cref="Changed"/> for a command's change at once, rather than at the next request.</summary>
    public void Watch()
    {
        watcher = new FileSystemWatcher(folder, Name) { NotifyFilter = NotifyFilters.FileName };
        watcher.Renamed += (_, _) => Notice();
        watcher.Deleted += (_, _) => Notice();
        try
        {
            watcher.EnableRaisingEvents = true;
        }
        catch (IOException)
        {
            // The machine is out of watches, and the next request notices instead.
        }
    }

    public void Dispose() => watcher?.Dispose();

    private void Notice()
    {
        try
        {
            known = null;
            Read();
        }
        catch (RefusedException)
        {
            // Each request now reports this.
        }
    }

    private AccessRecords Reload((DateTime, long) stamp)
    {
        var records = Load();
        known = new Version(stamp, records);
        Changed?.Invoke(records);
        return records;
    }

    private AccessRecords Load()
    {
        try
        {
            return
                JsonSerializer.Deserialize<AccessRecords>(File.ReadAllBytes(path), Options)
                    is { Version: AccessRecords.CurrentVersion } records
                ? records
                : throw new JsonException("Another version.");
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return AccessRecords.None;
        }
        catch (Exception fault) when (fault is JsonException or IOException or UnauthorizedAccessException)
        {
            var cause =
                fault is JsonException
                    ? "is damaged or from a newer busybird; restore it, or remove it and set the password and tokens anew"
                    : "cannot be read; check who owns it";
            throw new RefusedException($"{Name} in the data folder {cause}.", Refusal.Unavailable, fault);
        }
    }

    private FileStream WaitForTurn()
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return PrivateFiles.Open(Path.Combine(folder, "access.lock"), FileShare.None);
            }
            catch (IOException) when (attempt < 500)
            {
                Thread.Sleep(10);
            }
        }
    }

    private sealed record Version((DateTime, long) Stamp, AccessRecords Records);
}
