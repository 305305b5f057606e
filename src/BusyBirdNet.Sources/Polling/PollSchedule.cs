using System.Collections.Concurrent;
using System.Threading.Channels;
using BusyBirdNet.Core;
using Microsoft.Extensions.Hosting;
using Quartz;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Keeps one Quartz trigger for each source, at its <see cref="SourceHealth.NextPoll"/>. The catalog alone decides that
/// time, so what the reader is shown, what a restart resumes and what fires cannot differ.
/// </summary>
internal sealed class PollSchedule(
    SourceCatalog catalog,
    SourcePoller poller,
    ISchedulerFactory schedulers,
    IHostApplicationLifetime lifetime,
    TimeProvider clock
) : BackgroundService
{
    private const string SourceKey = "source";
    private const int SourcesPerMillisecond = 10;

    private readonly ConcurrentDictionary<string, Booking> booked = new();
    private readonly Channel<bool> changes = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The web server waits for its requests before services are stopped, and a refresh is such a request.
        using var stop = lifetime.ApplicationStopping.Register(() => _ = poller.StopAsync());
        catalog.Changed += Wake;
        try
        {
            var scheduler = await schedulers.GetScheduler(stoppingToken);
            do
            {
                await BookAsync(scheduler, stoppingToken);

                // Booking looks at every source, and each poll asks for it several times, so many sources share a pass.
                await Task.Delay(Math.Min(booked.Count / SourcesPerMillisecond, 1000), stoppingToken);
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

    private async Task BookAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        var wanted = catalog
            .All.Where(source => source.Health.NextPoll is not null)
            .ToDictionary(source => source.Id, source => source.Health.NextPoll!.Value);
        foreach (
            var (id, booking) in booked.Where(pair =>
                !wanted.TryGetValue(pair.Key, out var due) || due != pair.Value.Due
            )
        )
        {
            booked.TryRemove(id, out _);
            await scheduler.UnscheduleJob(new TriggerKey(booking.Name), cancellation);
        }

        foreach (var (id, due) in wanted.Where(pair => !booked.ContainsKey(pair.Key)))
        {
            // A name is never used twice, as Quartz deletes a trigger by name when its job ends.
            var booking = booked[id] = new Booking($"{id}-{Guid.NewGuid():N}", due);
            await scheduler.ScheduleJob(
                JobBuilder.Create<PollJob>().WithIdentity(booking.Name).UsingJobData(SourceKey, id).Build(),
                TriggerBuilder.Create(clock).WithIdentity(booking.Name).StartAt(due).Build(),
                cancellationToken: cancellation
            );
        }
    }

    private async Task RunAsync(string id, string bookingName, CancellationToken cancellation)
    {
        if (!booked.TryGetValue(id, out var booking) || booking.Name != bookingName)
        {
            return;
        }

        try
        {
            await poller.PollIfDueAsync(id, booking.Due, cancellation);
        }
        catch (Exception fault) when (fault is SourceException or RefusedException or OperationCanceledException)
        {
            // The source's health has the cause, or the source or the server has gone.
        }
        finally
        {
            if (
                !lifetime.ApplicationStopping.IsCancellationRequested
                && booked.TryRemove(KeyValuePair.Create(id, booking))
            )
            {
                Wake();
            }
        }
    }

    private sealed record Booking(string Name, DateTimeOffset Due);

    internal sealed class PollJob(PollSchedule schedule) : IJob
    {
        public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default) =>
            await schedule.RunAsync(
                context.MergedJobDataMap.GetString(SourceKey)!,
                context.Trigger.Key.Name,
                cancellationToken
            );
    }
}
