using System.Collections.Concurrent;
using System.Threading.Channels;
using BusyBirdNet.Core;
using Microsoft.Extensions.Hosting;
using Quartz;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Keeps one Quartz trigger for each source, at its <see cref="SourceHealth.NextPoll"/>. The catalog alone decides
/// that time, so the time that is shown, the time that a restart resumes and the time that fires cannot differ.
/// </summary>
internal sealed class PollSchedule(
    SourceCatalog catalog,
    SourcePoller poller,
    ISchedulerFactory schedulers,
    IHostApplicationLifetime lifetime,
    TimeProvider clock
) : BackgroundService
{
    private const string SourceIdKey = "source";
    private const int SourcesPerMillisecond = 10;
    private const int MaxPauseMilliseconds = 1000;

    private static readonly TimeSpan MaxLateness = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MaxWatchdogDelay = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<string, ScheduledPoll> scheduled = new();
    private readonly Channel<bool> changes = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The web server waits for its requests before services are stopped, and a refresh is such a request.
        using var stop = lifetime.ApplicationStopping.Register(() => _ = poller.StopAsync());

        // Quartz goes by the time of day. This timer does not, and so still fires when the clock has been set back.
        using var watchdog = clock.CreateTimer(_ => Wake(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        catalog.Changed += Wake;
        try
        {
            var scheduler = await schedulers.GetScheduler(stoppingToken);
            do
            {
                await catalog.CorrectForClockAsync();
                watchdog.Change(TimeUntilOverdue(), Timeout.InfiniteTimeSpan);
                await UpdateTriggersAsync(scheduler, stoppingToken);

                // An update looks at every source, and each poll asks for several, so a pause lets polls share one.
                var pause = Math.Min(scheduled.Count / SourcesPerMillisecond, MaxPauseMilliseconds);
                await Task.Delay(pause, stoppingToken);
            } while (await changes.Reader.ReadAsync(stoppingToken));
        }
        catch (SchedulerException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // Quartz stopped first.
        }
        finally
        {
            catalog.Changed -= Wake;
        }
    }

    private void Wake() => changes.Writer.TryWrite(true);

    /// <summary>How long it is until the next poll should have started.</summary>
    private TimeSpan TimeUntilOverdue()
    {
        var waiting = catalog.All.Select(source => source.Health).Where(health => !health.Polling);
        if (waiting.Min(health => health.NextPoll) - clock.GetUtcNow() is not { } wait)
        {
            return Timeout.InfiniteTimeSpan;
        }

        return TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, MaxWatchdogDelay.Ticks)) + MaxLateness;
    }

    private async Task UpdateTriggersAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        var dueTimes = catalog
            .All.Where(source => source.Health.NextPoll is not null)
            .ToDictionary(source => source.Id, source => source.Health.NextPoll!.Value);
        foreach (var (id, poll) in scheduled)
        {
            if (!dueTimes.TryGetValue(id, out var due) || due != poll.Due)
            {
                scheduled.TryRemove(id, out _);
                await scheduler.UnscheduleJob(new TriggerKey(poll.TriggerName), cancellation);
            }
        }

        foreach (var (id, due) in dueTimes)
        {
            if (!scheduled.ContainsKey(id))
            {
                await ScheduleAsync(scheduler, id, due, cancellation);
            }
        }
    }

    private async Task ScheduleAsync(
        IScheduler scheduler,
        string id,
        DateTimeOffset due,
        CancellationToken cancellation
    )
    {
        // A name is never used twice, as Quartz deletes a trigger by name when its job ends.
        var name = $"{id}-{Guid.NewGuid():N}";
        scheduled[id] = new ScheduledPoll(name, due);
        var job = JobBuilder.Create<PollJob>().WithIdentity(name).UsingJobData(SourceIdKey, id).Build();
        var trigger = TriggerBuilder.Create(clock).WithIdentity(name).StartAt(due).Build();
        await scheduler.ScheduleJob(job, trigger, cancellationToken: cancellation);
    }

    private async Task RunAsync(string id, string triggerName, CancellationToken cancellation)
    {
        if (!scheduled.TryGetValue(id, out var poll) || poll.TriggerName != triggerName)
        {
            return;
        }

        try
        {
            await poller.PollIfDueAsync(id, poll.Due, cancellation);
        }
        catch (Exception exception)
            when (exception is SourceException or RefusedException or OperationCanceledException)
        {
            // The source's health has the cause, or the source has been removed, or the server is stopping.
        }
        finally
        {
            var isStopping = lifetime.ApplicationStopping.IsCancellationRequested;
            if (!isStopping && scheduled.TryRemove(KeyValuePair.Create(id, poll)))
            {
                Wake();
            }
        }
    }

    private sealed record ScheduledPoll(string TriggerName, DateTimeOffset Due);

    /// <summary>What Quartz runs when a source's trigger fires.</summary>
    internal sealed class PollJob(PollSchedule schedule) : IJob
    {
        public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
        {
            var id = context.MergedJobDataMap.GetString(SourceIdKey)!;
            await schedule.RunAsync(id, context.Trigger.Key.Name, cancellationToken);
        }
    }
}
