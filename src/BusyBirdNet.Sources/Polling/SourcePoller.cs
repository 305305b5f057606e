using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Polling;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources;

/// <summary>Runs polls, one at a time for each source, and previews.</summary>
public sealed partial class SourcePoller(
    SourceCatalog catalog,
    IServiceProvider services,
    TimeProvider clock,
    ILogger<SourcePoller> log
) : IDisposable
{
    private static readonly TimeSpan MaxRefreshWait = TimeSpan.FromSeconds(10);

    private readonly SourceTypeDetector detector = services.GetRequiredService<SourceTypeDetector>();
    private readonly Delivery delivery = services.GetRequiredService<Delivery>();
    private readonly Fetcher fetcher = services.GetRequiredService<Fetcher>();
    private readonly PollMetrics metrics = services.GetRequiredService<PollMetrics>();
    private readonly CancellationTokenSource stopping = new();

    /// <summary>
    /// Polls now, even if paused, after any poll of the source that is under way. Returns the number of new statuses.
    /// </summary>
    /// <exception cref="SourceException">The poll failed, which the source's health also shows.</exception>
    public Task<int> RefreshAsync(string id, CancellationToken cancellation) =>
        RunUnlessStoppingAsync(token => PollUntilCompleteAsync(id, token), cancellation);

    /// <summary>Reads a source that need not exist, and stores nothing.</summary>
    /// <exception cref="SourceException">The source could not be read.</exception>
    public Task<SourcePreview> PreviewAsync(SourceSettings settings, CancellationToken cancellation) =>
        RunUnlessStoppingAsync(token => ReadPreviewAsync(settings, token), cancellation);

    /// <summary>Searches the server of a type that <see cref="SourceKind.FindsUsers"/>.</summary>
    /// <exception cref="SourceException">The server could not be read.</exception>
    public Task<IReadOnlyList<FoundUser>> FindUsersAsync(
        SourceSettings settings,
        string query,
        CancellationToken cancellation
    ) => RunUnlessStoppingAsync(token => SearchDirectoryAsync(settings, query, token), cancellation);

    public void Dispose() => stopping.Dispose();

    /// <summary>Checks the settings, and creates a poll of them that stores nothing.</summary>
    internal PreviewPoll CreatePreviewPoll(SourceSettings settings)
    {
        settings = settings.CheckedAsRemote();
        var session = new PollHttpSession(fetcher, settings, [], clock) { IsAwaited = true };
        return new PreviewPoll(settings, session, clock)
        {
            IdScope = ShortHash.Scope(settings.Address),
            IsAwaited = true,
        };
    }

    /// <summary>Cancels every poll, now and from now on.</summary>
    internal Task StopAsync() => stopping.CancelAsync();

    /// <summary>Does nothing if the source was refreshed, paused or put off since this poll was scheduled.</summary>
    internal Task PollIfDueAsync(string id, DateTimeOffset due, CancellationToken cancellation) =>
        RunUnlessStoppingAsync(token => PollAsync(id, due, token), cancellation);

    private static void RequireSecrets(TrackedSource tracked)
    {
        const string Fix = "enter its login or its full address again.";
        if (tracked.LacksSecrets)
        {
            throw new SourceException($"Its secrets were left out of the backup; {Fix}") { NeedsLogin = true };
        }

        if (tracked.UnreadableSecrets is not null)
        {
            var message = $"Its secrets cannot be decrypted, as the keys in the data folder are lost; {Fix}";
            throw new SourceException(message) { NeedsLogin = true };
        }
    }

    private static SourceException ToFailure(Exception exception) =>
        exception switch
        {
            SourceException failure => failure,
            RefusedException => new(exception.Message),
            _ => new($"The source could not be read because of a fault in BusyBirdNet ({exception.GetType().Name})."),
        };

    private async Task<T> RunUnlessStoppingAsync<T>(
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellation
    )
    {
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, stopping.Token);
        try
        {
            return await work(linked.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new RefusedException("The server is stopping.", Refusal.Unavailable);
        }
    }

    private async Task<SourcePreview> ReadPreviewAsync(SourceSettings settings, CancellationToken cancellation)
    {
        var poll = CreatePreviewPoll(settings);
        await detector.ReadAsync(poll, cancellation);
        return poll.ToPreview();
    }

    private Task<IReadOnlyList<FoundUser>> SearchDirectoryAsync(
        SourceSettings settings,
        string query,
        CancellationToken cancellation
    )
    {
        var poll = CreatePreviewPoll(settings);
        if (detector.ReaderOf(poll.Settings.Kind) is not IUserDirectory directory)
        {
            throw new RefusedException("This type of source has no list of users.");
        }

        return directory.FindUsersAsync(poll, query, cancellation);
    }

    /// <summary>Starts again whenever the source is changed during the poll.</summary>
    private async Task<int> PollUntilCompleteAsync(string id, CancellationToken cancellation)
    {
        while (true)
        {
            if (await PollAsync(id, due: null, cancellation) is { } added)
            {
                return added;
            }
        }
    }

    /// <summary>Returns null if the poll was no longer due, or if the source was changed during it.</summary>
    /// <param name="due">The time for which the poll was scheduled, or null for a refresh.</param>
    private async Task<int?> PollAsync(string id, DateTimeOffset? due, CancellationToken cancellation)
    {
        var isRefresh = due is null;
        var pollLock = catalog.Require(id).PollLock;
        if (!isRefresh || !catalog.Require(id).IsLive)
        {
            await pollLock.WaitAsync(cancellation);
        }
        else if (!await pollLock.WaitAsync(0, cancellation))
        {
            // A live stream that is connected is up to date, and its poll will not end.
            return 0;
        }

        try
        {
            var tracked = catalog.Require(id);
            var isStillDue = tracked.Source.Health.NextPoll <= due;
            if (isRefresh)
            {
                var corrected = ClockCorrection.Apply(tracked, clock.GetUtcNow()) ?? tracked;
                await WaitOutRateLimitAsync(corrected.Source, cancellation);
            }
            else if (!isStillDue)
            {
                return null;
            }

            using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, tracked.Superseded.Token);
            await catalog.MarkPollingAsync(id, true);
            return await ReadAndRecordAsync(tracked, isAwaited: isRefresh, linked.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            await catalog.MarkPollingAsync(id, false);
            pollLock.Release();
        }
    }

    /// <summary>Waits if the server has asked for a short wait, and throws if it has asked for a long one.</summary>
    private async Task WaitOutRateLimitAsync(Source source, CancellationToken cancellation)
    {
        var wait = (source.Health.WaitUntil - clock.GetUtcNow()) ?? TimeSpan.Zero;
        if (wait > MaxRefreshWait)
        {
            var site = FetchErrors.Site(source.Settings.Address);
            var minutes = Math.Ceiling(wait.TotalMinutes);
            throw new SourceException($"{site} has asked for no request in the next {minutes} min.");
        }

        if (wait > TimeSpan.Zero)
        {
            await Task.Delay(wait, clock, cancellation);
        }
    }

    private async Task<int> ReadAndRecordAsync(TrackedSource tracked, bool isAwaited, CancellationToken cancellation)
    {
        var source = tracked.Source;
        var start = clock.GetTimestamp();
        var session = new PollHttpSession(fetcher, source.Settings, tracked.Redirects, clock) { IsAwaited = isAwaited };
        var poll = new StoredPoll(tracked, session, catalog, delivery, clock)
        {
            SourceId = source.Id,
            IdScope = tracked.IdScope,
            IsAwaited = isAwaited,
            Icon = source.Icon,
        };
        SourceException? failure = null;
        try
        {
            RequireSecrets(tracked);
            await detector.ReadAsync(poll, cancellation);
        }
        catch (Exception exception)
        {
            cancellation.ThrowIfCancellationRequested();
            failure = ToFailure(exception);
            LogIfNew(source, failure, exception);
        }

        metrics.RecordPoll(poll.Settings.Kind.Name, poll.Added, failure, clock.GetElapsedTime(start));
        await poll.FinishAsync(failure);
        if (failure is not null)
        {
            throw failure;
        }

        return poll.Added;
    }

    private void LogIfNew(Source source, SourceException failure, Exception cause)
    {
        if (failure.Message == source.Health.Error)
        {
            return;
        }

        // The message of an unforeseen exception may quote the request, so only its trace is logged.
        var trace = failure.Message == cause.Message ? "" : Environment.NewLine + cause.StackTrace;
        LogFailure(source.Id, Excerpt.Line(source.Settings.Address.Host, 100), failure.Message, trace);
    }

    [LoggerMessage(LogLevel.Warning, "Source {SourceId} at {Host} failed: {Error}{Trace}")]
    private partial void LogFailure(string sourceId, string host, string error, string trace);
}
