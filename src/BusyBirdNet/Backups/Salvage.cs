using BusyBirdNet.Core;
using BusyBirdNet.Pictures;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <summary>Makes a new data folder from what is whole in a damaged one.</summary>
internal static class Salvage
{
    public static CheckReport Run(string folder, string into)
    {
        try
        {
            // Listed first, as the new folder may lie inside the old.
            var files = ListFilesToCopy(folder);
            return NewDataFolder.Create(into, ownerOf: folder, staging => Fill(staging, folder, files));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"Nothing was salvaged: {error.Message}", cause: error);
        }
    }

    private static CheckReport Fill(string target, string folder, List<string> files)
    {
        var report = LiteStore.Check(folder, target);
        foreach (var name in files)
        {
            var path = Path.Combine(target, name);
            PrivateFiles.CreateFolder(Path.GetDirectoryName(path)!);
            File.Copy(Path.Combine(folder, name), path);
        }

        return report;
    }

    private static List<string> ListFilesToCopy(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        var paths = Directory.GetFiles(folder, "*", SearchOption.AllDirectories);
        return [.. paths.Select(path => Path.GetRelativePath(folder, path)).Where(IsCopied)];
    }

    // Settings, keys, logins, scripts, styles and kept pictures are copied. The store, caches and backups are not.
    private static bool IsCopied(string name) =>
        Path.GetDirectoryName(name) is not ("search" or PictureCache.FolderName)
        && !name.Contains(NewDataFolder.StagingName, StringComparison.Ordinal)
        && Path.GetExtension(name) is not (".db" or ".new" or ".lock" or ".zip" or ".part" or ".format1");
}
