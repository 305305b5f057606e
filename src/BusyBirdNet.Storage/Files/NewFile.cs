using LiteDB;

namespace BusyBirdNet.Storage.Files;

/// <summary>Makes a data file under another name, so that one with the real name is always whole.</summary>
internal static class NewFile
{
    /// <summary>Returns the path of the new file, which is synced.</summary>
    /// <param name="fill">Writes the content. The log is in memory, so this should checkpoint now and then.</param>
    public static string Make(Disk disk, string realPath, Action<LiteDatabase> fill)
    {
        RemoveUnfinished(realPath);
        var path = UnfinishedPath(realPath);
        var file = new DataFile(disk, path, log: null, onBodyLocated: (_, _) => { }) { Writable = true };
        var isComplete = false;
        try
        {
            using var engine = new Engine(file, log: new MemoryStream());
            engine.UserVersion = Database.FormatVersion;

            // This turns off LiteDB's automatic checkpoints, and is stored in the file.
            engine.CheckpointSize = 0;
            fill(engine);
            engine.Checkpoint();
            isComplete = true;
            return path;
        }
        finally
        {
            file.Release();
            if (!isComplete)
            {
                RemoveUnfinished(realPath);
            }
        }
    }

    public static void RemoveUnfinished(string realPath) => File.Delete(UnfinishedPath(realPath));

    private static string UnfinishedPath(string realPath) => realPath + ".new";
}
