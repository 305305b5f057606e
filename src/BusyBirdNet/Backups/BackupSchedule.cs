using System.Globalization;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;

namespace BusyBirdNet.Backups;

/// <summary>Makes backups by itself, and keeps the latest few. The files' names are its only record.</summary>
internal sealed partial class BackupSchedule(
    BackupMaker maker,
    ServerConfiguration configuration,
    TimeProvider clock,
    ILogger<BackupSchedule> log
) : BackgroundService
{
    private const string NameFormat = "'busybird-'yyyyMMdd'T'HHmmss'Z.zip'";

    // Long enough not to slow a start, and short enough for a laptop that is never on for a whole day.
    private static readonly TimeSpan AfterStart = TimeSpan.FromMinutes(10);

    private readonly BackupSettings settings = configuration.Settings.Backups;

    private string Folder => Path.Combine(configuration.DataFolder, settings.Folder);

    /// <summary>The backups that were made into a folder, newest first.</summary>
    public static List<(string Path, DateTimeOffset Time)> Made(string folder) =>
        !Directory.Exists(folder)
            ? []
            :
            [
                .. Directory
                    .GetFiles(folder)
                    .Select(path =>
                        (
                            path,
                            DateTimeOffset.TryParseExact(
                                Path.GetFileName(path),
                                NameFormat,
                                CultureInfo.InvariantCulture,
                                DateTimeStyles.AssumeUniversal,
                                out var time
                            )
                                ? time
                                : default
                        )
                    )
                    .Where(made => made.Item2 != default)
                    .OrderByDescending(made => made.Item2),
            ];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var glance = settings.Every < AfterStart ? settings.Every : AfterStart;
        while (settings.Keep > 0 && !configuration.Demo)
        {
            // Short waits, as a timer does not run while a laptop sleeps.
            await Task.Delay(glance, clock, stoppingToken);
            try
            {
                await BackUpIfDueAsync(stoppingToken);
            }
            catch (Exception fault)
                when (fault is RefusedException or IOException or UnauthorizedAccessException or InvalidDataException)
            {
                LogFailure(fault.Message);
            }
        }
    }

    private async Task BackUpIfDueAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        if (!Made(Folder).Any(made => made.Time <= now && now - made.Time < settings.Every))
        {
            await maker.WriteAsync(
                Path.Combine(Folder, now.ToString(NameFormat, CultureInfo.InvariantCulture)),
                settings.Secrets,
                cancellation
            );
            foreach (
                var path in Made(Folder)
                    .Skip(settings.Keep)
                    .Select(made => made.Path)
                    .Concat(Directory.GetFiles(Folder, "busybird-*.part"))
            )
            {
                File.Delete(path);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "The backup failed, and will be tried again: {Cause}")]
    private partial void LogFailure(string cause);
}
