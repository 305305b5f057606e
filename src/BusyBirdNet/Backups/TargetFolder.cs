using BusyBirdNet.Core;

namespace BusyBirdNet.Backups;

/// <summary>The folder that a restore or a salvage fills.</summary>
internal static class TargetFolder
{
    public static void RequireEmpty(string folder)
    {
        var hasContent = Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any();
        if (hasContent || File.Exists(folder))
        {
            throw new RefusedException($"{folder} is not an empty folder, and nothing is overwritten; name another.");
        }
    }

    /// <summary>Removes what a failed attempt left in the folder.</summary>
    public static void Clear(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        foreach (var entry in new DirectoryInfo(folder).GetFileSystemInfos())
        {
            if (entry is DirectoryInfo subfolder)
            {
                subfolder.Delete(recursive: true);
            }
            else
            {
                entry.Delete();
            }
        }
    }
}
