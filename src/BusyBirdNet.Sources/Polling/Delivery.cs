using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Posts;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Brings a listing's new statuses, edits and deletions into a timeline.</summary>
internal sealed partial class Delivery(
    IStatusStore store,
    TimelineCatalog timelines,
    Intake intake,
    ILogger<Delivery> log
) : IDisposable
{
    private const int BatchSize = 100;

    // Sanitising is the costly part of a poll. Many sources due at once must leave cores for the reader.
    private readonly SemaphoreSlim building = new(Math.Max(1, Environment.ProcessorCount / 2));

    /// <summary>Gives the number of statuses added.</summary>
    /// <param name="listed">What the source listed before.</param>
    public async Task<int> DeliverAsync(
        Source source,
        IReadOnlyList<ListedStatus> statuses,
        ListedIds listed,
        CancellationToken cancellation
    )
    {
        var (added, timelineId) = (0, source.TimelineId);
        var deleted = statuses
            .Where(status => status.State == ListedState.Deleted)
            .Select(status => status.Id)
            .ToHashSet();
        var present = statuses
            .Where(status => status.State == ListedState.Present && !deleted.Contains(status.Id))
            .DistinctBy(status => status.Id)
            .ToList();
        var changed = present.FindAll(status =>
            status.Version is not null
            && !listed.Contains(status.Id, status.Version)
            && (status.Supersedes is not null || listed.Contains(status.Id))
        );
        foreach (
            var batch in present
                .Where(status =>
                    !listed.Contains(status.Id)
                    && !status.Aliases.Prepend(status.Id).Any(id => store.Knows(timelineId, id))
                )
                .Chunk(BatchSize)
        )
        {
            added += await OfferAsync(source, await BuildAsync(source, batch, cancellation), built =>
                AddAsync(source, built)
            );
        }

        // Rules may have copied or moved a status to any timeline.
        foreach (var timeline in timelines.All)
        {
            foreach (
                var batch in changed.Where(status => MayReplace(source, timeline, status, listed)).Chunk(BatchSize)
            )
            {
                await OfferAsync(source, await BuildAsync(source, batch, cancellation), built =>
                    intake.EditAsync(timeline, built)
                );
            }

            if (deleted.Where(id => store.Find(timeline.Id, id) is not null).ToList() is [_, ..] stored)
            {
                await store.DeleteAsync(timeline.Id, stored);
            }
        }

        return added;
    }

    /// <summary>Says something of the source in its timeline, once for each id.</summary>
    public async Task AnnounceAsync(Source source, string id, string text, StatusOrigin origin)
    {
        if (!store.Knows(source.TimelineId, id))
        {
            var notice = new Post(
                id,
                origin.Now,
                new Author(null, "BusyBirdNet", null, null, null),
                new PostText(text, [])
            )
            {
                Visibility = Visibility.Direct,
            };
            await OfferAsync(source, [notice.ToStatus(origin)], built => AddAsync(source, built));
        }
    }

    public void Dispose() => building.Dispose();

    private Task<int> AddAsync(Source source, JsonElement[] statuses) =>
        intake.AddAsync(
            timelines.Find(source.TimelineId) ?? throw new SourceException("The timeline has been deleted."),
            statuses,
            fromSource: true
        );

    // Naming an id must not let one source rewrite what another brought.
    private bool MayReplace(Source source, Timeline timeline, ListedStatus status, ListedIds listed)
    {
        using var stored = store.Find(timeline.Id, status.Id) is { } entry ? store.Load(entry)?.Parse() : null;
        var bringer = stored?.RootElement.Field("busybird").Field("source") ?? default;
        return bringer.Text("id") == source.Id
            ? listed.Contains(status.Id)
            : status.Supersedes is not null
                && timeline.Id == source.TimelineId
                && bringer.Text("type") == status.Supersedes;
    }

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
    private async Task<int> OfferAsync(Source source, JsonElement[] statuses, Func<JsonElement[], Task<int>> take)
    {
        try
        {
            return await take(statuses);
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
