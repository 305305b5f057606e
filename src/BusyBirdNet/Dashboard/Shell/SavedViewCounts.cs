using System.Collections.Concurrent;
using System.Threading.Channels;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>
/// The unread count of each saved view. Counting takes a search, so a page gets the last known count at once, and a
/// stale one is counted again in the background. Nothing is counted while no page asks.
/// </summary>
internal sealed partial class SavedViewCounts(
    SavedViews views,
    Search search,
    IStatusStore store,
    TimelineCatalog timelines,
    TimeProvider clock,
    ILogger<SavedViewCounts> logger
) : BackgroundService
{
    /// <summary>Counting stops just above this.</summary>
    public const int MaxCount = 999;

    // The rest after a round is this many times as long as the round took, so slow searches run less often.
    private const int RestFactor = 10;

    private static readonly TimeSpan MinRest = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MaxRest = TimeSpan.FromMinutes(2);

    // A query with a relative date changes its matches as time passes.
    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<string, Counted> countsByViewId = new();
    private readonly ConcurrentDictionary<int, long> changesByTimelineId = new();
    private readonly Channel<bool> requests = Channel.CreateBounded<bool>(capacity: 1);

    /// <summary>Raised when a count has changed. Handlers must not block or throw.</summary>
    public event Action? Changed;

    /// <summary>The saved views, less those whose timeline has been deleted.</summary>
    public IEnumerable<SavedView> Views =>
        views.All.Where(view => view.TimelineId is null || timelines.Find(view.TimelineId.Value) is not null);

    /// <summary>The last known count, which is 0 until the view has been counted.</summary>
    public int Unread(SavedView view)
    {
        if (IsStale(view))
        {
            requests.Writer.TryWrite(true);
        }

        return countsByViewId.GetValueOrDefault(view.Id)?.Unread ?? 0;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        store.Changed += OnStatusChange;
        try
        {
            await foreach (var _ in requests.Reader.ReadAllAsync(stoppingToken))
            {
                var started = clock.GetTimestamp();
                CountStaleViews(stoppingToken);
                await Task.Delay(RestAfter(clock.GetElapsedTime(started)), clock, stoppingToken);
            }
        }
        finally
        {
            store.Changed -= OnStatusChange;
        }
    }

    private static TimeSpan RestAfter(TimeSpan work) =>
        TimeSpan.FromTicks(Math.Clamp(work.Ticks * RestFactor, MinRest.Ticks, MaxRest.Ticks));

    private void OnStatusChange(StatusChange change) =>
        changesByTimelineId.AddOrUpdate(change.TimelineId, 1, (_, changes) => changes + 1);

    /// <summary>How often the timelines that the view searches have changed.</summary>
    private long CountChanges(SavedView view) =>
        view.TimelineId is { } id ? changesByTimelineId.GetValueOrDefault(id) : changesByTimelineId.Values.Sum();

    private bool IsStale(SavedView view)
    {
        var counted = countsByViewId.GetValueOrDefault(view.Id);
        return counted is null || counted.Changes != CountChanges(view) || clock.GetUtcNow() - counted.At > MaxAge;
    }

    private void CountStaleViews(CancellationToken stopping)
    {
        foreach (var removedId in countsByViewId.Keys.Except(Views.Select(view => view.Id)))
        {
            countsByViewId.TryRemove(removedId, out _);
        }

        foreach (var view in Views.Where(IsStale))
        {
            stopping.ThrowIfCancellationRequested();
            var before = countsByViewId.GetValueOrDefault(view.Id)?.Unread ?? 0;

            // The changes are read first, so that one during the search leaves the count stale.
            var changes = CountChanges(view);
            var unread = SearchUnread(view);
            countsByViewId[view.Id] = new Counted(unread, changes, clock.GetUtcNow());
            if (unread != before)
            {
                Changed?.Invoke();
            }
        }
    }

    private int SearchUnread(SavedView view)
    {
        var searched = timelines.All.Where(timeline => view.TimelineId is null || timeline.Id == view.TimelineId);
        var scope = new StatusQuery([.. searched.Select(timeline => timeline.Id)]) { AckState = AckState.Unacked };
        try
        {
            return search.Find(Query.ParseSearch(view.Query), scope, MaxCount + 1).Count;
        }
        catch (Exception error)
        {
            // A search that fails or times out leaves its view without a count, and must not stop the server.
            LogFailure(view.Name, error.Message);
            return 0;
        }
    }

    [LoggerMessage(LogLevel.Warning, "The saved view {Name} could not be counted: {Cause}")]
    private partial void LogFailure(string name, string cause);

    private sealed record Counted(int Unread, long Changes, DateTimeOffset At);
}
