using BusyBirdNet.Core;

namespace BusyBirdNet.Storage;

/// <summary>Makes a data folder that is either whole or not usable at all, however its making ends.</summary>
/// <remarks>
/// The content is made in a staging folder. For a new folder, that lies beside it and is renamed. A folder that exists
/// may be a mount point, so there it lies inside and its content is moved up; no store opens until it is gone.
/// </remarks>
public static class NewDataFolder
{
    public const string StagingName = "unfinished-restore";

    // The root of a new file system has this.
    private const string LostAndFound = "lost+found";

    /// <param name="ownerOf">Under sudo, whose the new folder is to be if its place does not say.</param>
    /// <param name="fill">Gets the path of the staging folder.</param>
    public static T Create<T>(string folder, string ownerOf, Func<string, T> fill)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        RequireEmpty(folder);
        var existed = Directory.Exists(folder);
        var staging = existed ? Path.Combine(folder, StagingName) : $"{folder}.{StagingName}";
        RemoveLeftover(staging);
        PrivateFiles.CreateFolder(staging);
        try
        {
            var result = fill(staging);
            FileOwners.GiveTree(staging, FileOwners.BelongsToRoot(staging) && !existed ? ownerOf : staging);
            SyncFolders(staging);
            if (existed)
            {
                MoveContentUp(staging, folder);
            }
            else
            {
                Directory.Move(staging, folder);
            }

            PrivateFiles.SyncFolder(Path.GetDirectoryName(staging)!);
            return result;
        }
        catch when (Directory.Exists(staging))
        {
            // Once a part has been moved up, the staging folder has to stay as the mark that the rest is missing.
            if (!existed || !HasContent(folder))
            {
                Directory.Delete(staging, recursive: true);
            }

            throw;
        }
    }

    internal static void RefuseIfUnfinished(string folder)
    {
        if (Directory.Exists(Path.Combine(folder, StagingName)))
        {
            throw new RefusedException(
                $"A restore or salvage into {folder} has not finished; "
                    + "if it was cut off, empty the folder and run it again."
            );
        }
    }

    private static void RequireEmpty(string folder)
    {
        if (File.Exists(folder) || (Directory.Exists(folder) && HasContent(folder)))
        {
            throw new RefusedException($"{folder} is not an empty folder, and nothing is overwritten; name another.");
        }
    }

    private static bool HasContent(string folder) =>
        new DirectoryInfo(folder)
            .EnumerateFileSystemInfos()
            .Any(entry => entry.Name is not (StagingName or LostAndFound));

    private static void RemoveLeftover(string staging)
    {
        if (Directory.Exists(staging))
        {
            // This refuses if another process is still at work there.
            FolderLock.Acquire(staging).Dispose();
            Directory.Delete(staging, recursive: true);
        }
    }

    private static void SyncFolders(string root)
    {
        foreach (var folder in Directory.GetDirectories(root, "*", SearchOption.AllDirectories).Append(root))
        {
            PrivateFiles.SyncFolder(folder);
        }
    }

    private static void MoveContentUp(string staging, string folder)
    {
        foreach (var path in Directory.GetFileSystemEntries(staging))
        {
            // Despite its name, this moves files too.
            Directory.Move(path, Path.Combine(folder, Path.GetFileName(path)));
        }

        PrivateFiles.SyncFolder(folder);
        Directory.Delete(staging);
    }
}
