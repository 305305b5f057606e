using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Articles;
using BusyBirdNet.Sources.Posts;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Applies what a source lists to the store: adds new statuses, then applies edits and deletions.</summary>
internal sealed partial class Delivery(
    IStatusStore store,
    TimelineCatalog timelines,
    Intake intake,
    ArticleEdits edits,
    TimeProvider clock,
    ILogger<Delivery> log
) : IDisposable
{
    private const int BatchSize = 100;

    // Sanitising is the costly part of a poll. Many sources due at once must leave cores for serving pages.
    private readonly SemaphoreSlim buildSlots = new(Math.Max(1, Environment.ProcessorCount / 2));

    private List<int> TimelineIds => [.. timelines.All.Select(timeline => timeline.Id)];

    /// <summary>Gives a feed's items the ids to deliver them under. Other statuses have theirs already.</summary>
    public IReadOnlyList<ListedStatus> MatchItems(
        Source source,
        IReadOnlyList<ListedStatus> statuses,
        ListedIds listedBefore
    )
    {
        if (statuses.Any(status => status.Item is null))
        {
            return statuses;
        }

        var stored = new StoredItems(store, source, TimelineIds, statuses.Count);
        return ItemMatcher.Match(statuses, stored, listedBefore, clock.GetUtcNow());
    }

    /// <summary>Returns the number of statuses added.</summary>
    /// <param name="listedBefore">What the source listed in earlier polls.</param>
    public async Task<int> DeliverAsync(
        Source source,
        IReadOnlyList<ListedStatus> statuses,
        ListedIds listedBefore,
        CancellationToken cancellation
    )
    {
        var deletedIds = statuses
            .Where(status => status.State == ListedState.Deleted)
            .Select(status => status.Id)
            .ToHashSet();
        var present = statuses
            .Where(status => status.State == ListedState.Present && !deletedIds.Contains(status.Id))
            .DistinctBy(status => status.Id)
            .ToList();
        var edited = present.FindAll(status => MayBeEdit(status, listedBefore));

        var unseen = present.Where(status => !WasSeenBefore(status, listedBefore, source.TimelineId));
        var added = await BuildAndSubmitAsync(source, unseen, batch => AddAsync(source, batch), cancellation);

        // Rules may have copied or moved a status to any timeline.
        foreach (var timeline in timelines.All)
        {
            var replacements = edited.Where(status => MayReplace(source, timeline, status, listedBefore));
            await BuildAndSubmitAsync(
                source,
                replacements,
                batch => edits.TakeLaterVersionsAsync(timeline, batch),
                cancellation
            );
            await DeleteAsync(timeline, deletedIds);
        }

        return added;
    }

    /// <summary>Notes that these statuses, which arrived acked, were not read by anyone.</summary>
    public Task MarkAckedInBulkAsync(IReadOnlyCollection<string> ids, Source source) =>
        store.UpdateAsync(
            () => store.FindAll(source.TimelineId, ids).Where(entry => entry.IsAcked && !entry.IsOpened),
            entry => entry with { Traits = entry.Traits | StatusTraits.AckedInBulk }
        );

    /// <summary>Posts a notice about the source in its timeline, once for each id.</summary>
    public async Task AnnounceAsync(Source source, string id, string text, StatusOrigin origin)
    {
        if (store.Knows(source.TimelineId, id))
        {
            return;
        }

        var author = new Author(Id: null, ScreenName: "BusyBirdNet", Name: null, Avatar: null, Page: null);
        var notice = new Post(id, origin.Now, author, new PostText(text, [])) { Visibility = Visibility.Direct };
        await SubmitAsync(source, [notice.ToStatus(origin)], batch => AddAsync(source, batch));
    }

    public void Dispose() => buildSlots.Dispose();

    /// <summary>Whether this is a new version of a status, or a fuller copy of one from another source.</summary>
    private static bool MayBeEdit(ListedStatus status, ListedIds listedBefore)
    {
        var isNewVersion = status.Version is not null && !listedBefore.Contains(status.Id, status.Version);
        return status.IsEdit || (isNewVersion && (status.Supersedes is not null || listedBefore.Contains(status.Id)));
    }

    private bool WasSeenBefore(ListedStatus status, ListedIds listedBefore, int timelineId) =>
        status.IsEdit
        || listedBefore.Contains(status.Id)
        || store.Knows(timelineId, status.Id)
        || status.Aliases.Any(alias => store.Knows(timelineId, alias));

    // Listing an id must not let one source rewrite a status that another source brought.
    private bool MayReplace(Source source, Timeline timeline, ListedStatus status, ListedIds listedBefore)
    {
        var entry = store.Find(timeline.Id, status.Id);
        using var stored = entry is null ? null : store.Load(entry)?.Parse();
        if (stored is null)
        {
            return false;
        }

        var storedSource = stored.RootElement.Field("busybird").Field("source");
        if (storedSource.Text("id") == source.Id)
        {
            return status.IsEdit || listedBefore.Contains(status.Id);
        }

        return status.Supersedes is not null
            && timeline.Id == source.TimelineId
            && storedSource.Text("type") == status.Supersedes;
    }

    /// <summary>A repost of a post that has been read is stored as acked.</summary>
    private async Task<int> AddAsync(Source source, JsonElement[] statuses)
    {
        var timeline = timelines.Find(source.TimelineId) ?? throw new SourceException("The timeline has been deleted.");
        var readReposts = new ReadReposts(store, timeline.Id, TimelineIds);
        var readIds = statuses.Where(readReposts.Includes).Select(status => status.Text("id")!).ToHashSet();
        if (readIds.Count == 0)
        {
            return await intake.AddAsync(timeline, statuses, fromSource: true);
        }

        var now = clock.GetUtcNow();
        var marked = statuses.Select(status =>
            readIds.Contains(status.Text("id") ?? "") ? ReadReposts.WithAck(status, now) : status
        );
        var added = await intake.AddAsync(timeline, marked, fromSource: true);
        await MarkAckedInBulkAsync(readIds, source);
        return added;
    }

    private async Task DeleteAsync(Timeline timeline, HashSet<string> ids)
    {
        var storedIds = ids.Where(id => store.Find(timeline.Id, id) is not null).ToList();
        if (storedIds.Count > 0)
        {
            await store.DeleteAsync(timeline.Id, storedIds);
        }
    }

    /// <summary>Works a batch at a time, and returns the sum of what <paramref name="submit"/> returned.</summary>
    private async Task<int> BuildAndSubmitAsync(
        Source source,
        IEnumerable<ListedStatus> statuses,
        Func<JsonElement[], Task<int>> submit,
        CancellationToken cancellation
    )
    {
        var total = 0;
        foreach (var batch in statuses.Chunk(BatchSize))
        {
            var built = await BuildAsync(source, batch, cancellation);
            total += await SubmitAsync(source, built, submit);
        }

        return total;
    }

    /// <summary>A status that cannot be built is logged and left out.</summary>
    private async Task<JsonElement[]> BuildAsync(Source source, ListedStatus[] batch, CancellationToken cancellation)
    {
        var statuses = new List<JsonElement>();
        foreach (var status in batch)
        {
            await buildSlots.WaitAsync(cancellation);
            try
            {
                statuses.Add(status.Build());
            }
            catch (Exception exception)
            {
                LogSkipped(source.Id, exception.GetType().Name);
            }
            finally
            {
                buildSlots.Release();
            }
        }

        return [.. statuses];
    }

    // The intake takes a whole batch or none of it, so a refused batch is halved until the bad status is alone.
    private async Task<int> SubmitAsync(Source source, JsonElement[] statuses, Func<JsonElement[], Task<int>> submit)
    {
        try
        {
            return await submit(statuses);
        }
        catch (RefusedException refusal) when (refusal.Reason is Refusal.Invalid or Refusal.TooLarge)
        {
            if (statuses.Length <= 1)
            {
                LogSkipped(source.Id, refusal.Message);
                return 0;
            }

            var middle = statuses.Length / 2;
            var fromFirstHalf = await SubmitAsync(source, statuses[..middle], submit);
            var fromSecondHalf = await SubmitAsync(source, statuses[middle..], submit);
            return fromFirstHalf + fromSecondHalf;
        }
    }

    [LoggerMessage(LogLevel.Warning, "An item of source {SourceId} was left out: {Cause}")]
    private partial void LogSkipped(string sourceId, string cause);
}
