using BusyBirdNet.Core;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <summary>Makes a new data folder from what is whole in a damaged one.</summary>
internal static class Salvage
{
    public static CheckReport Run(string folder, string into)
    {
        BackupArchive.RequireEmpty(into);
        try
        {
            // Listed first, as the new folder may lie inside the old.
            var own = Directory.Exists(folder)
                ? Directory
                    .GetFiles(folder, "*", SearchOption.AllDirectories)
                    .Select(path => Path.GetRelativePath(folder, path))
                    .Where(IsWanted)
                    .ToList()
                : [];
            var report = LiteStore.Check(folder, into);
            foreach (var name in own)
            {
                PrivateFiles.CreateFolder(Path.GetDirectoryName(Path.Combine(into, name))!);
                File.Copy(Path.Combine(folder, name), Path.Combine(into, name));
            }

            return report;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or RefusedException)
        {
            BackupArchive.Empty(into);
            throw fault as RefusedException
                ?? new RefusedException($"Nothing was salvaged: {fault.Message}", cause: fault);
        }
    }

    // Settings, keys, logins, scripts and styles; not the store, its index or its backups.
    private static bool IsWanted(string name) =>
        Path.GetDirectoryName(name) != "search"
        && Path.GetExtension(name) is not (".db" or ".new" or ".lock" or ".zip" or ".part");
}
