using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Polling;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources;

/// <summary>Polls a source: statuses first, then its progress.</summary>
public sealed partial class SourcePoller(SourceCatalog catalog, IServiceProvider services, TimeProvider clock, ILogger<SourcePoller> log) : IDisposable
{
    private const int PreviewCount = 5;

    private readonly Delivery delivery = services.GetRequiredService<Delivery>();
    private readonly Fetcher fetcher = services.GetRequiredService<Fetcher>();
    private readonly PollMetrics metrics = services.GetRequiredService<PollMetrics>();
    private readonly CancellationTokenSource stopping = new();

    /// <summary>Polls now, even if paused, after any poll of the source that is under way. Gives the number of new statuses.</summary>
    /// <exception cref="SourceException">The poll failed, as the source's health now says.</exception>
    public Task<int> RefreshAsync(string id, CancellationToken cancellation) => UntilStoppedAsync(
        async token =>
        {
            while (true)
            {
                if (await PollAsync(id, _ => true, token) is { } added)
                {
                    return added;
                }
            }
        },
        cancellation);

    /// <summary>Reads a source that need not exist, and stores nothing.</summary>
    /// <exception cref="SourceException">It could not be read.</exception>
    public Task<SourcePreview> PreviewAsync(SourceSettings settings, CancellationToken cancellation) => UntilStoppedAsync(
        async token =>
        {
            var poll = new Poll(settings.CheckedAsRemote(), new Visit(fetcher, settings, [], clock), null, ShortHash.Scope(settings.Address), null, _ => false);
            var listing = (await TypeOf(settings).ListAsync(poll, token))!;
            return new SourcePreview(
                SourceTypes.Find(settings.Type)!,
                listing.Address.AbsoluteUri,
                Source.TitleOf(settings, listing.Title),
                listing.Statuses.Count,
                [.. listing.Statuses.Take(PreviewCount).Select(status => status.Build())]);
        },
        cancellation);

    public void Dispose() => stopping.Dispose();

    /// <summary>Cancels every poll, now and from now on.</summary>
    internal Task StopAsync() => stopping.CancelAsync();

    /// <summary>Does nothing if the source was refreshed, paused or put off since <paramref name="due"/> was scheduled.</summary>
    internal Task PollIfDueAsync(string id, DateTimeOffset due, CancellationToken cancellation) =>
        UntilStoppedAsync(token => PollAsync(id, source => source.Health.NextPoll <= due, token), cancellation);

    private async Task<T> UntilStoppedAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, stopping.Token);
        try
        {
            return await work(either.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new RefusedException("The server is stopping.", Refusal.Unavailable);
        }
    }

    /// <summary>Null if the poll was not wanted, or the source changed under it.</summary>
    private async Task<int?> PollAsync(string id, Func<Source, bool> wanted, CancellationToken cancellation)
    {
        var gate = catalog.Require(id).Gate;
        await gate.WaitAsync(cancellation);
        try
        {
            var tracked = catalog.Require(id);
            if (!wanted(tracked.Source))
            {
                return null;
            }

            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, tracked.Superseded.Token);
            await catalog.MarkPollingAsync(id, true);
            return await ReadAndRecordAsync(tracked, either.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            await catalog.MarkPollingAsync(id, false);
            gate.Release();
        }
    }

    private async Task<int> ReadAndRecordAsync(TrackedSource tracked, CancellationToken cancellation)
    {
        var source = tracked.Source;
        var (type, start, web) = (SourceTypes.Find(source.Settings.Type)!, clock.GetTimestamp(), new Visit(fetcher, source.Settings, tracked.Moves, clock));
        SourceException? failure = null;
        try
        {
            if (tracked.Unreadable is not null)
            {
                throw new SourceException("Its secrets cannot be decrypted, as the keys in the data folder are lost; enter its login or its full address again.") { NeedsLogin = true };
            }

            var listed = new Lazy<ListedIds>(() => catalog.ReadListed(source.Id));
            var poll = new Poll(source.Settings, web, source.Id, tracked.IdScope, tracked.Cursor, key => listed.Value.Contains(key));
            if (await TypeOf(source.Settings).ListAsync(poll, cancellation) is not { } listing)
            {
                await catalog.RecordAsync(tracked, current => Finished(current, web, null));
                return 0;
            }

            var added = await delivery.DeliverAsync(source, listing, listed.Value, cancellation);
            metrics.Brought(type, added);
            await catalog.RecordAsync(
                tracked,
                current => Finished(current with { Cursor = listing.Cursor, Source = current.Source with { OwnTitle = listing.Title } }, web, null),
                listed.Value.After(listing.Statuses.SelectMany(status => status.Marks.Prepend(status.Id))));
            return added;
        }
        catch (Exception fault)
        {
            cancellation.ThrowIfCancellationRequested();
            var error = fault is SourceException or RefusedException ? fault.Message : $"The source could not be read because of a fault in BusyBirdNet ({fault.GetType().Name}).";
            if (error != source.Health.Error)
            {
                // The message of an unforeseen fault may quote the request, so only its trace is logged.
                LogFailure(source.Id, Excerpt.Line(source.Settings.Address.Host, 100), error, error == fault.Message ? "" : Environment.NewLine + fault.StackTrace);
            }

            failure = fault as SourceException ?? new SourceException(error);
            await catalog.RecordAsync(tracked, current => Finished(current, web, failure));
            throw failure;
        }
        finally
        {
            metrics.Ended(type, failure, clock.GetElapsedTime(start));
        }
    }

    private TrackedSource Finished(TrackedSource tracked, Visit web, SourceException? failure)
    {
        var (now, before, error) = (clock.GetUtcNow(), tracked.Source.Health, failure?.Message);
        return (tracked with { Moves = web.Moves }).With(new SourceHealth(now, error is null ? now : before.LastSuccess, Error: error, Failures: error is null ? 0 : before.Failures + 1) { NeedsLogin = failure?.NeedsLogin == true }).DueInTurn(now);
    }

    private ISourceType TypeOf(SourceSettings settings) => services.GetRequiredKeyedService<ISourceType>(SourceTypes.Find(settings.Type));

    [LoggerMessage(LogLevel.Warning, "Source {SourceId} at {Host} failed: {Error}{Trace}")]
    private partial void LogFailure(string sourceId, string host, string error, string trace);
}
