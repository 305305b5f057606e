using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Push;

/// <summary>Sends one notification to a device, and notes how that went.</summary>
internal sealed partial class PushDelivery(
    PushDevices devices,
    PushClient client,
    TimelineCatalog timelines,
    SourceCatalog sources,
    TimeProvider clock,
    ILogger<PushDelivery> log
)
{
    /// <param name="count">How many statuses the notification stands for.</param>
    public Task<PushResult> SendAsync(PushDevice device, Status lead, int count, CancellationToken cancellation)
    {
        var notice = PushNotice.Of(lead, OriginOf(lead.Entry), count) with { QuietHours = device.QuietHours };
        return SendAsync(device, notice, cancellation);
    }

    /// <summary>Sends at once, even in quiet hours.</summary>
    /// <exception cref="RefusedException">The push service did not take the message.</exception>
    public async Task SendTestAsync(PushDevice device, CancellationToken cancellation)
    {
        var result = await SendAsync(device, PushNotice.Test(clock.GetUtcNow()), cancellation);
        if (result.Error is { } error)
        {
            throw new RefusedException(error, Refusal.Unavailable);
        }
    }

    private async Task<PushResult> SendAsync(PushDevice device, PushNotice notice, CancellationToken cancellation)
    {
        var result = await client.SendAsync(device.Report.Address, notice, cancellation);
        if (result.Error is not null && result.Error != device.Error)
        {
            LogFailure(device.Report.Name, result.Error);
        }

        // The result holds even if it cannot be stored, as on a full disk.
        var noting =
            result.Outcome == PushOutcome.Expired
                ? devices.RemoveExpiredAsync(device)
                : devices.RecordErrorAsync(device.Id, result.Error);
        await noting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return result;
    }

    /// <summary>An article is from its publication, and a post from its author.</summary>
    private string OriginOf(StatusEntry entry)
    {
        var source = sources.FindByHash(entry.Source)?.Title;
        var author = entry.Author.Length > 0 ? entry.Author : null;
        var name = entry.IsTitled ? source ?? author : author ?? source;
        return name ?? timelines.Find(entry.TimelineId)?.Name ?? "BusyBirdNet";
    }

    [LoggerMessage(LogLevel.Warning, "A push to {Device} failed: {Error}")]
    private partial void LogFailure(string device, string error);
}
