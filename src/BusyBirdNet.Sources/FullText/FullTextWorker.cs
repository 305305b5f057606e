using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Articles;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.FullText;

/// <summary>Works through the queue of pages beside the polls, with one request at a time to each host.</summary>
internal sealed partial class FullTextWorker(
    IStatusStore store,
    SourceCatalog sources,
    FullTextQueue queue,
    FullTexts fullTexts,
    TimeProvider clock,
    ILogger<FullTextWorker> log
) : BackgroundService
{
    private const int MaxHostsAtOnce = 4;

    private static readonly TimeSpan[] RetryDelays =
    [
        TimeSpan.FromMinutes(2),
        TimeSpan.FromMinutes(30),
        TimeSpan.FromHours(6),
    ];
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(5);

    private readonly WakeSignal wake = new();
    private readonly Dictionary<WaitingPage, Task<TimeSpan?>> running = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Every poll changes its source once its statuses are stored.
        sources.Changed += wake.Set;
        try
        {
            while (true)
            {
                await RunRoundAsync(stoppingToken);
                await wake.WaitAsync(queue.Pages.Count > 0 ? CheckInterval : Timeout.InfiniteTimeSpan, stoppingToken);

                // This pause also spaces the requests to a host.
                await wake.WaitForQuietAsync(TimeSpan.Zero, stoppingToken);
            }
        }
        finally
        {
            sources.Changed -= wake.Set;
            await ((Task)Task.WhenAll(running.Values)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task RunRoundAsync(CancellationToken cancellation)
    {
        var finished = running.Where(fetch => fetch.Value.IsCompleted).ToList();
        var mustSave = finished.Count > 0 && finished.Count == queue.Pages.Count;
        foreach (var (page, fetch) in finished)
        {
            running.Remove(page);
            var isQueued = queue.Pages.Remove(page);
            if (await fetch is { } wait && isQueued)
            {
                Postpone(page, wait);
                mustSave = true;
            }
        }

        // A page that is done may stay in the stored queue, as it is passed over when it comes up again.
        if (queue.CatchUp() || mustSave)
        {
            await TrySaveAsync();
        }

        StartDuePages(cancellation);
    }

    private async Task TrySaveAsync()
    {
        try
        {
            await queue.SaveAsync();
        }
        catch (RefusedException)
        {
            // The store reports its own faults, and the queue is saved again with its next change.
        }
    }

    /// <param name="wait">What the site asked for, which holds for all its pages.</param>
    private void Postpone(WaitingPage page, TimeSpan wait)
    {
        var now = clock.GetUtcNow();
        if (page.Failures < RetryDelays.Length)
        {
            var delay = wait > TimeSpan.Zero ? wait : RetryDelays[page.Failures];
            queue.Pages.Add(page with { Failures = page.Failures + 1, Due = now + delay });
        }

        for (var index = 0; index < queue.Pages.Count && wait > TimeSpan.Zero; index++)
        {
            var other = queue.Pages[index];
            if (other.Host == page.Host && !(other.Due > now + wait))
            {
                queue.Pages[index] = other with { Due = now + wait };
            }
        }
    }

    private void StartDuePages(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var busyHosts = running.Keys.Select(page => page.Host).ToHashSet();
        var due = queue.Pages.Where(page => !(page.Due > now) && !busyHosts.Contains(page.Host));
        foreach (var page in due.DistinctBy(page => page.Host).Take(MaxHostsAtOnce - running.Count))
        {
            var fetch = FetchAsync(page, cancellation);
            running[page] = fetch;
            fetch.GetAwaiter().OnCompleted(wake.Set);
        }
    }

    /// <summary>Returns null, unless the page is worth another try.</summary>
    private async Task<TimeSpan?> FetchAsync(WaitingPage page, CancellationToken cancellation)
    {
        try
        {
            var entry = store.Find(page.Sequence);
            if (
                entry is null
                || store.Load(entry) is not { } status
                || FullTextStatus.HasArticle(status.ToElementToRead())
            )
            {
                return null;
            }

            return (await fullTexts.TryFetchAsync(entry, cancellation)).RetryAfter;
        }
        catch (RefusedException)
        {
            return TimeSpan.Zero;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The message may quote the page, so only the trace is logged.
            LogFault(error.GetType().Name, error.StackTrace);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "An article could not be read, because of {Fault}: {Trace}")]
    private partial void LogFault(string fault, string? trace);
}
