using System.Globalization;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;

namespace BusyBirdNet.Backups;

/// <summary>Makes backups at intervals, and keeps the latest few. The files' names are its only record.</summary>
internal sealed partial class BackupSchedule(
    BackupMaker maker,
    ServerConfiguration configuration,
    TimeProvider clock,
    ILogger<BackupSchedule> log
) : BackgroundService
{
    private const string NameFormat = "'busybird-'yyyyMMdd'T'HHmmss'Z.zip'";

    // One long wait would not do, as a timer does not run while a laptop sleeps. The first check also comes after
    // this long, so that it does not slow the start.
    private static readonly TimeSpan LongestCheckInterval = TimeSpan.FromMinutes(10);

    private readonly BackupSettings settings = configuration.Settings.Backups;

    private string Folder => Path.Combine(configuration.DataFolder, settings.Folder);

    /// <summary>The scheduled backups in a folder, newest first.</summary>
    public static List<(string Path, DateTimeOffset Time)> ListBackups(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        var backups = new List<(string Path, DateTimeOffset Time)>();
        foreach (var path in Directory.GetFiles(folder))
        {
            if (TimeInName(Path.GetFileName(path)) is { } time)
            {
                backups.Add((path, time));
            }
        }

        return [.. backups.OrderByDescending(backup => backup.Time)];
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (settings.Keep == 0 || configuration.Demo)
        {
            return;
        }

        var checkInterval = settings.Every < LongestCheckInterval ? settings.Every : LongestCheckInterval;
        while (true)
        {
            await Task.Delay(checkInterval, clock, stoppingToken);
            try
            {
                await BackUpIfDueAsync(stoppingToken);
            }
            catch (Exception error)
                when (error is RefusedException or IOException or UnauthorizedAccessException or InvalidDataException)
            {
                LogFailure(error.Message);
            }
        }
    }

    private static DateTimeOffset? TimeInName(string name)
    {
        var isBackup = DateTimeOffset.TryParseExact(
            name,
            NameFormat,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        return isBackup ? time : null;
    }

    private async Task BackUpIfDueAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var hasRecentBackup = ListBackups(Folder)
            .Any(backup => backup.Time <= now && now - backup.Time < settings.Every);
        if (hasRecentBackup)
        {
            return;
        }

        var path = Path.Combine(Folder, now.ToString(NameFormat, CultureInfo.InvariantCulture));
        await maker.WriteAsync(path, settings.Secrets, cancellation);

        var outdated = ListBackups(Folder).Skip(settings.Keep).Select(backup => backup.Path);
        var unfinished = Directory.GetFiles(Folder, "busybird-*.part");
        foreach (var file in outdated.Concat(unfinished))
        {
            File.Delete(file);
        }
    }

    [LoggerMessage(LogLevel.Error, "The backup failed, and will be tried again: {Cause}")]
    private partial void LogFailure(string cause);
}
