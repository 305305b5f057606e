using LiteDB;

namespace BusyBirdNet.Storage.Files;

/// <summary>Makes a data file under another name, so that one with the real name is always whole.</summary>
internal static class NewFile
{
    /// <summary>Gives the path of the new file, which is synced.</summary>
    /// <param name="fill">Its log is in memory, so it should make a checkpoint now and then.</param>
    public static string Make(Disk disk, string realPath, Action<LiteDatabase> fill)
    {
        RemoveUnfinished(realPath);
        var (file, whole) = (new DataFile(disk, Unfinished(realPath), null, (_, _) => { }) { Writable = true }, false);
        try
        {
            using var fresh = new Engine(file, new MemoryStream());
            fresh.UserVersion = Database.FormatVersion;
            fresh.CheckpointSize = 0;
            fill(fresh);
            fresh.Checkpoint();
            whole = true;
            return Unfinished(realPath);
        }
        finally
        {
            file.Release();
            if (!whole)
            {
                RemoveUnfinished(realPath);
            }
        }
    }

    public static void RemoveUnfinished(string realPath) => File.Delete(Unfinished(realPath));

    private static string Unfinished(string realPath) => realPath + ".new";
}
