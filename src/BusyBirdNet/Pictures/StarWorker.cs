using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Pictures;

/// <summary>Follows the store's changes, and keeps the starred statuses that are due, a few at a time.</summary>
internal sealed partial class StarWorker(
    IServiceProvider services,
    IStatusStore store,
    PictureSettings settings,
    StarSchedule schedule,
    StarLedger ledger,
    TimeProvider clock,
    ILogger<StarWorker> log
) : BackgroundService
{
    private const int MaxAtOnce = 2;

    private static readonly TimeSpan PauseBetweenRounds = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromDays(1);

    private readonly WakeSignal wake = new();
    private readonly Dictionary<StarRecord, Task<KeepResult?>> running = [];
    private DateTimeOffset? nextTime;

    // Listening starts before the first request is taken, so that no star is mistaken for an old one.
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        if (!settings.KeepStarred)
        {
            return Task.CompletedTask;
        }

        store.Changed += OnChanged;
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var alarm = clock.CreateTimer(_ => wake.Set(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        try
        {
            while (true)
            {
                await TryAsync(() => RunRoundAsync(stoppingToken));
                await Task.Delay(PauseBetweenRounds, stoppingToken);
                alarm.Change(TimeToSleep(), Timeout.InfiniteTimeSpan);
                await wake.WaitAsync(Timeout.InfiniteTimeSpan, stoppingToken);
            }
        }
        finally
        {
            store.Changed -= OnChanged;
            await TryAsync(RecordLastStarsAsync);
            await ((Task)Task.WhenAll(running.Values)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void OnChanged(StatusChange change)
    {
        schedule.Note(change);
        wake.Set();
    }

    private TimeSpan TimeToSleep()
    {
        if (nextTime - clock.GetUtcNow() is not { } left)
        {
            return Timeout.InfiniteTimeSpan;
        }

        return TimeSpan.FromMilliseconds(
            Math.Clamp(Math.Ceiling(left.TotalMilliseconds), 0, LongestSleep.TotalMilliseconds)
        );
    }

    private async Task RunRoundAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var finished = running.Where(work => work.Value.IsCompleted).ToList();
        var starsChanged = schedule.CatchUp();
        if (!starsChanged && finished.Count == 0 && !(nextTime <= now))
        {
            return;
        }

        cancellation.ThrowIfCancellationRequested();
        foreach (var (record, work) in finished)
        {
            running.Remove(record);
            schedule.Finish(record, await work);
        }

        // If the rest fails, it is tried again after this long.
        nextTime = now + TimeSpan.FromMinutes(1);
        var due = schedule.TakeDue();
        await ledger.SaveAsync();
        Start(due, cancellation);
        nextTime = schedule.NextTime(after: now);
    }

    private void Start(List<StarRecord> due, CancellationToken cancellation)
    {
        var busy = running.Keys.Select(record => record.Sequence).ToHashSet();
        foreach (var record in due.Where(record => !busy.Contains(record.Sequence)).Take(MaxAtOnce - running.Count))
        {
            var work = Task.Run(() => KeepAsync(record, cancellation), cancellation);
            running[record] = work;
            work.GetAwaiter().OnCompleted(wake.Set);
        }
    }

    private Task RecordLastStarsAsync()
    {
        schedule.CatchUp();
        return ledger.SaveAsync();
    }

    private async Task<KeepResult?> KeepAsync(StarRecord record, CancellationToken cancellation)
    {
        KeepResult? result = null;

        // The keeper is made only now, as a server without stars has no need of it.
        var keeper = services.GetRequiredService<StarKeeper>();
        await TryAsync(async () => result = await keeper.KeepAsync(record.Sequence, record.WantsArticle, cancellation));
        return result;
    }

    private async Task TryAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is RefusedException or ObjectDisposedException)
        {
            // The store reports its own faults.
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The message may quote a status, so only the trace is logged.
            LogFault(error.GetType().Name, error.StackTrace);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A starred item could not be kept, because of {Fault}: {Trace}")]
    private partial void LogFault(string fault, string? trace);
}
