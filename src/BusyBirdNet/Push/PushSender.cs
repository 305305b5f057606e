using BusyBirdNet.Access;
using BusyBirdNet.Core;

namespace BusyBirdNet.Push;

/// <summary>
/// Runs a <see cref="DeviceSender"/> for each device, so that a slow push service holds up no other, and removes a
/// device when its login ends. Without devices, nothing else of push is loaded.
/// </summary>
internal sealed partial class PushSender(
    PushDevices devices,
    AccessFile access,
    IServiceProvider services,
    ILogger<PushSender> log
) : BackgroundService
{
    private readonly WakeSignal wake = new();
    private readonly Dictionary<string, (Task Task, CancellationTokenSource Stop)> running = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        devices.Changed += wake.Set;
        access.Changed += _ => wake.Set();
        try
        {
            while (true)
            {
                await TryRemoveEndedAsync();
                await StopAsync(running.Keys.Where(id => devices.Find(id) is null));
                StartMissing(stoppingToken);
                await wake.WaitAsync(Timeout.InfiniteTimeSpan, stoppingToken);
            }
        }
        finally
        {
            await StopAsync(running.Keys);
        }
    }

    private async Task TryRemoveEndedAsync()
    {
        try
        {
            await devices.RemoveEndedAsync();
        }
        catch (RefusedException)
        {
            // It is tried again before each notification, and none is sent until it works.
        }
    }

    private void StartMissing(CancellationToken stoppingToken)
    {
        foreach (var device in devices.All.Where(device => !running.ContainsKey(device.Id)))
        {
            var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
            running[device.Id] = (Task.Run(() => RunAsync(device, stop.Token), CancellationToken.None), stop);
        }
    }

    private async Task RunAsync(PushDevice device, CancellationToken cancellation)
    {
        try
        {
            await ActivatorUtilities.CreateInstance<DeviceSender>(services, device).RunAsync(cancellation);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            LogStopped(error, device.Report.Name);
        }
    }

    private async Task StopAsync(IEnumerable<string> ids)
    {
        foreach (var id in ids.ToList())
        {
            running.Remove(id, out var sender);
            await sender.Stop.CancelAsync();
            await sender.Task;
            sender.Stop.Dispose();
        }
    }

    [LoggerMessage(LogLevel.Error, "Push to {Device} has stopped until the next start")]
    private partial void LogStopped(Exception error, string device);
}
