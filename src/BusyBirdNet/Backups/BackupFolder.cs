using System.Globalization;
using BusyBirdNet.Configuration;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <param name="IsSound">False if it has placeholders for damaged statuses.</param>
internal sealed record ScheduledBackup(string Path, DateTimeOffset Time, bool IsSound);

/// <summary>The folder of the scheduled backups. Their names say when they were made, and if they are sound.</summary>
internal sealed class BackupFolder(string dataFolder, BackupSettings settings)
{
    private const string SoundName = "'busybird-'yyyyMMdd'T'HHmmss'Z.zip'";
    private const string DamagedName = "'busybird-'yyyyMMdd'T'HHmmss'Z-damaged.zip'";

    private readonly string folder = Path.Combine(dataFolder, settings.Folder);

    /// <summary>Where a backup is written before it is known to be sound.</summary>
    public string UnfinishedPath => Path.Combine(folder, "busybird-new.part");

    /// <summary>
    /// Newest first. Those dated after now were made under a clock that has since been set back, and so come last.
    /// </summary>
    public List<ScheduledBackup> List(DateTimeOffset now)
    {
        var backups = ListFiles("busybird-*.zip").Select(ReadName).OfType<ScheduledBackup>();
        return [.. backups.OrderBy(backup => backup.Time > now).ThenByDescending(backup => backup.Time)];
    }

    /// <summary>Names the backup at <see cref="UnfinishedPath"/>, and removes those that it outdates.</summary>
    public void Add(DateTimeOffset time, bool isSound)
    {
        var name = time.ToString(isSound ? SoundName : DamagedName, CultureInfo.InvariantCulture);
        File.Move(UnfinishedPath, Path.Combine(folder, name), overwrite: true);
        PrivateFiles.SyncFolder(folder);

        // Only a sound backup pushes a sound one out.
        var backups = List(time);
        var outdated = backups.Skip(settings.Keep).Where(backup => !backup.IsSound);
        if (isSound)
        {
            outdated = outdated.Concat(backups.Where(backup => backup.IsSound).Skip(settings.Keep));
        }

        foreach (var backup in outdated)
        {
            File.Delete(backup.Path);
        }
    }

    /// <summary>Removes what a backup that was cut off has left.</summary>
    public void RemoveUnfinished()
    {
        foreach (var path in ListFiles("busybird-*.part"))
        {
            File.Delete(path);
        }
    }

    private static ScheduledBackup? ReadName(string path)
    {
        var name = Path.GetFileName(path);
        var isBackup = DateTimeOffset.TryParseExact(
            name,
            [SoundName, DamagedName],
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        return isBackup ? new ScheduledBackup(path, time, name.EndsWith("Z.zip", StringComparison.Ordinal)) : null;
    }

    private string[] ListFiles(string pattern)
    {
        try
        {
            return Directory.GetFiles(folder, pattern);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is no folder yet, or else the next backup reports what is wrong with it.
            return [];
        }
    }
}
