using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Posts;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Brings a listing's new statuses, edits and deletions into a timeline.</summary>
internal sealed partial class Delivery(IStatusStore store, TimelineCatalog timelines, Intake intake, ILogger<Delivery> log) : IDisposable
{
    private const int BatchSize = 100;

    // Sanitising is the costly part of a poll. Many sources due at once must leave cores for the reader.
    private readonly SemaphoreSlim building = new(Math.Max(1, Environment.ProcessorCount / 2));

    /// <summary>Gives the number of statuses added.</summary>
    /// <param name="listed">What the source listed before.</param>
    public async Task<int> DeliverAsync(Source source, IReadOnlyList<ListedStatus> statuses, ListedIds listed, CancellationToken cancellation)
    {
        var (added, timelineId) = (0, source.TimelineId);
        var deleted = statuses.Where(status => status.State == Listed.Deleted).Select(status => status.Id).ToHashSet();
        var present = statuses.Where(status => status.State == Listed.Present && !deleted.Contains(status.Id)).DistinctBy(status => status.Id).ToList();
        var edited = present.FindAll(status => status.Version is not null && !listed.Contains(status.Id, status.Version)
            && (status.IsFirstHand || listed.Contains(status.Id)) && store.Find(timelineId, status.Id) is not null);
        foreach (var batch in present.Where(status => !listed.Contains(status.Id) && !status.Aliases.Prepend(status.Id).Any(id => store.Knows(timelineId, id))).Chunk(BatchSize))
        {
            added += await OfferAsync(source, await BuildAsync(source, batch, cancellation), (timeline, built) => intake.AddAsync(timeline, built, fromSource: true));
        }

        foreach (var batch in edited.Chunk(BatchSize))
        {
            await OfferAsync(source, await BuildAsync(source, batch, cancellation), intake.EditAsync);
        }

        if (deleted.Where(id => store.Find(timelineId, id) is not null).ToList() is [_, ..] stored)
        {
            await store.DeleteAsync(timelineId, stored);
        }

        return added;
    }

    /// <summary>Says something of the source in its timeline, once for each id.</summary>
    public async Task AnnounceAsync(Source source, string id, string text, StatusOrigin origin)
    {
        if (!store.Knows(source.TimelineId, id))
        {
            var notice = new Post(id, origin.Now, new Author(null, "BusyBirdNet", null, null, null), new PostText(text, [])) { Visibility = Visibility.Direct };
            await OfferAsync(source, [notice.ToStatus(origin)], (timeline, built) => intake.AddAsync(timeline, built, fromSource: true));
        }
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
    private async Task<int> OfferAsync(Source source, JsonElement[] statuses, Func<Timeline, IEnumerable<JsonElement>, Task<int>> take)
    {
        try
        {
            return await take(timelines.Find(source.TimelineId) ?? throw new SourceException("The timeline has been deleted."), statuses);
        }
        catch (RefusedException refusal) when (refusal.Reason is Refusal.Invalid or Refusal.TooLarge)
        {
            if (statuses.Length <= 1)
            {
                LogSkipped(source.Id, refusal.Message);
                return 0;
            }

            var half = statuses.Length / 2;
            return await OfferAsync(source, statuses[..half], take) + await OfferAsync(source, statuses[half..], take);
        }
    }

    [LoggerMessage(LogLevel.Warning, "An item of source {SourceId} was left out: {Cause}")]
    private partial void LogSkipped(string sourceId, string cause);
}
