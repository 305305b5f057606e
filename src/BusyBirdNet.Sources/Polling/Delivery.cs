using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Brings the new statuses of a listing into a timeline.</summary>
internal sealed partial class Delivery(IStatusStore store, TimelineCatalog timelines, Intake intake, ILogger<Delivery> log) : IDisposable
{
    private const int BatchSize = 100;

    // Sanitising is the costly part of a poll. Many sources due at once must leave cores for the reader.
    private readonly SemaphoreSlim building = new(Math.Max(1, Environment.ProcessorCount / 2));

    /// <summary>Gives the number of statuses added.</summary>
    public async Task<int> DeliverAsync(Source source, Listing listing, ListedIds listed, CancellationToken cancellation)
    {
        var added = 0;
        foreach (var batch in listing.Statuses.Where(status => !listed.Contains(status.Id) && !store.Knows(source.TimelineId, status.Id)).Chunk(BatchSize))
        {
            var statuses = await BuildAsync(source, batch, cancellation);
            var timeline = timelines.Find(source.TimelineId) ?? throw new SourceException("The timeline has been deleted.");
            added += await AddAsync(source, timeline, statuses);
        }

        return added;
    }

    public void Dispose() => building.Dispose();

    private async Task<JsonElement[]> BuildAsync(Source source, ListedStatus[] batch, CancellationToken cancellation)
    {
        var statuses = new List<JsonElement>();
        foreach (var status in batch)
        {
            await building.WaitAsync(cancellation);
            try
            {
                statuses.Add(status.Build());
            }
            catch (Exception fault)
            {
                LogSkipped(source.Id, fault.GetType().Name);
            }
            finally
            {
                building.Release();
            }
        }

        return [.. statuses];
    }

    // The intake takes all or none, so a refused batch is halved until the bad status is alone.
    private async Task<int> AddAsync(Source source, Timeline timeline, JsonElement[] statuses)
    {
        try
        {
            return await intake.AddAsync(timeline, statuses, fromSource: true);
        }
        catch (RefusedException refusal) when (refusal.Reason is Refusal.Invalid or Refusal.TooLarge)
        {
            if (statuses.Length <= 1)
            {
                LogSkipped(source.Id, refusal.Message);
                return 0;
            }

            var half = statuses.Length / 2;
            return await AddAsync(source, timeline, statuses[..half]) + await AddAsync(source, timeline, statuses[half..]);
        }
    }

    [LoggerMessage(LogLevel.Warning, "An item of source {SourceId} was left out: {Cause}")]
    private partial void LogSkipped(string sourceId, string cause);
}
