using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <summary>Why the last scheduled backup failed. It is stored, so that a restart does not hide it.</summary>
internal sealed record BackupFailure(DateTimeOffset At, string Cause);

/// <summary>Makes backups at intervals, and knows how that is going.</summary>
internal sealed partial class BackupSchedule : BackgroundService
{
    public const string FailureKind = "backupFailure";

    private const string FailureKey = "last";

    // One long wait would not do, as a timer does not run while a laptop sleeps. The first check also comes after
    // this long, so that it does not slow the start, unless something is amiss.
    private static readonly TimeSpan LongestCheckInterval = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan UrgentFirstCheck = TimeSpan.FromMinutes(1);

    // This is not disposed: it holds no handle, and a backup may still be running as the server stops.
    private readonly SemaphoreSlim backupLock = new(1);
    private readonly BackupSettings settings;
    private readonly BackupFolder folder;
    private readonly BackupMaker maker;
    private readonly LiteStore store;
    private readonly TimeProvider clock;
    private readonly ILogger log;

    public BackupSchedule(
        BackupMaker maker,
        BackupFolder folder,
        LiteStore store,
        ServerConfiguration configuration,
        TimeProvider clock,
        ILogger<BackupSchedule> log
    )
    {
        this.maker = maker;
        this.folder = folder;
        this.store = store;
        this.clock = clock;
        this.log = log;
        settings = configuration.Settings.Backups;
        IsOn = settings.Keep > 0 && !configuration.Demo;
        if (IsOn)
        {
            Failure = store.Documents.Read<BackupFailure>(FailureKind, FailureKey);
            Latest = folder.List(clock.GetUtcNow()).FirstOrDefault();
        }
    }

    public bool IsOn { get; }

    /// <summary>As of the last check, so that a page never waits for the backups' disk.</summary>
    public ScheduledBackup? Latest { get; private set; }

    /// <summary>Null unless the last attempt failed.</summary>
    public BackupFailure? Failure { get; private set; }

    /// <summary>Whether a whole interval has passed since a backup fell due.</summary>
    public bool IsOverdue
    {
        get
        {
            var age = clock.GetUtcNow() - (Latest?.Time ?? store.FirstOpenedAt);
            return IsOn && age > (2 * settings.Every) + LongestCheckInterval;
        }
    }

    public bool NeedsAttention => Failure is not null || IsOverdue;

    /// <summary>Makes a backup, due or not. How that went shows in <see cref="Failure"/>.</summary>
    public Task BackUpAsync(CancellationToken cancellation) =>
        backupLock.InTurnAsync(async () => await RecordAsync(await TryBackUpAsync(cancellation)));

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!IsOn)
        {
            return;
        }

        var checkInterval = Shorter(settings.Every, LongestCheckInterval);
        await Task.Delay(
            NeedsAttention ? Shorter(checkInterval, UrgentFirstCheck) : checkInterval,
            clock,
            stoppingToken
        );
        while (true)
        {
            var now = clock.GetUtcNow();
            Latest = folder.List(now).FirstOrDefault();
            var hasRecentBackup = Latest?.Time <= now && now - Latest.Time < settings.Every;
            if (!hasRecentBackup || Failure is not null)
            {
                await BackUpAsync(stoppingToken);
            }

            await Task.Delay(checkInterval, clock, stoppingToken);
        }
    }

    private static TimeSpan Shorter(TimeSpan a, TimeSpan b) => a < b ? a : b;

    /// <summary>Null if the backup was made.</summary>
    private async Task<BackupFailure?> TryBackUpAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        try
        {
            folder.RemoveUnfinished();
            var damagedCount = await maker.WriteAsync(
                folder.UnfinishedPath,
                settings.Secrets,
                allowDamaged: true,
                cancellation
            );
            folder.Add(now, isSound: damagedCount == 0);
            Latest = folder.List(now).FirstOrDefault();
            return null;
        }
        catch (Exception error) when (error is RefusedException or IOException or UnauthorizedAccessException)
        {
            LogFailure(error.Message, error: null);
            return new BackupFailure(now, error.Message);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Left to itself, this would stop the whole server.
            LogFailure("It met an unexpected error.", error);
            return new BackupFailure(now, "It met an unexpected error; the log says which.");
        }
    }

    private async Task RecordAsync(BackupFailure? failure)
    {
        if (failure == Failure)
        {
            return;
        }

        try
        {
            if (failure is null)
            {
                await store.Documents.RemoveAsync(FailureKind, FailureKey);
            }
            else
            {
                await store.Documents.WriteAsync(FailureKind, FailureKey, failure);
            }
        }
        catch (RefusedException)
        {
            // The store cannot be written either, which the dashboard shows too.
        }

        Failure = failure;
    }

    [LoggerMessage(LogLevel.Error, "The backup failed, and will be tried again: {Cause}")]
    private partial void LogFailure(string cause, Exception? error);
}
