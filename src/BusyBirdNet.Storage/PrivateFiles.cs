using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage;

/// <summary>Makes files and folders that their owner alone can read. See also <see cref="FileOwners"/>.</summary>
public static class PrivateFiles
{
    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static void CreateFolder(string path)
    {
        var missing = new Stack<string>();
        for (var folder = new DirectoryInfo(path); folder is { Exists: false }; folder = folder.Parent)
        {
            missing.Push(Path.TrimEndingDirectorySeparator(folder.FullName));
        }

        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(path);
        }
        else
        {
            Directory.CreateDirectory(path, ReadWrite | UnixFileMode.UserExecute);
        }

        foreach (var created in missing)
        {
            FileOwners.InheritFromFolder(created);
        }
    }

    /// <summary>Replaces a file so that it has the old content or the new, whatever happens meanwhile.</summary>
    public static async Task ReplaceAsync(string path, Func<Stream, Task> write)
    {
        var unfinished = $"{path}.{Guid.NewGuid():N}.part";
        var file = Open(unfinished, FileShare.None);
        try
        {
            using (file)
            {
                await write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(unfinished, path, overwrite: true);
            SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    /// <summary>Makes the folder's new and changed names survive a power cut.</summary>
    public static void SyncFolder(string path) => new Disk().SyncFolder(path);

    /// <summary>Opens a file for reading and writing, and makes it if need be.</summary>
    public static FileStream Open(string path, FileShare share)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.ReadWrite,
            Share = share,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = ReadWrite;
        }

        var file = new FileStream(path, options);
        FileOwners.InheritFromFolder(path);
        return file;
    }
}
