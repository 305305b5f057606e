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
    private static readonly TimeSpan ShortWait = TimeSpan.FromSeconds(10);

    private readonly SourceTypeDetector detection = services.GetRequiredService<SourceTypeDetector>();
    private readonly Delivery delivery = services.GetRequiredService<Delivery>();
    private readonly Fetcher fetcher = services.GetRequiredService<Fetcher>();
    private readonly PollMetrics metrics = services.GetRequiredService<PollMetrics>();
    private readonly CancellationTokenSource stopping = new();

    /// <summary>Polls now, even if paused, after any poll of the source that is under way. Gives the number of new statuses.</summary>
    /// <exception cref="SourceException">The poll failed, as the source's health now says.</exception>
    public Task<int> RefreshAsync(string id, CancellationToken cancellation) =>
        UntilStoppedAsync(
            async token =>
            {
                while (true)
                {
                    if (await PollAsync(id, due: null, token) is { } added)
                    {
                        return added;
                    }
                }
            },
            cancellation
        );

    /// <summary>Reads a source that need not exist, and stores nothing.</summary>
    /// <exception cref="SourceException">It could not be read.</exception>
    public Task<SourcePreview> PreviewAsync(SourceSettings settings, CancellationToken cancellation) =>
        UntilStoppedAsync(
            async token =>
            {
                var poll = Trial(settings);
                await detection.ReadAsync(poll, token);
                return poll.Result();
            },
            cancellation
        );

    /// <summary>Searches the server of a type that <see cref="SourceKind.FindsUsers"/>.</summary>
    /// <exception cref="SourceException">It could not be read.</exception>
    public Task<IReadOnlyList<FoundUser>> FindUsersAsync(
        SourceSettings settings,
        string query,
        CancellationToken cancellation
    ) =>
        UntilStoppedAsync(
            token =>
                Trial(settings) is var poll && detection.ReaderOf(poll.Settings.Kind) is IUserDirectory directory
                    ? directory.FindUsersAsync(poll, query, token)
                    : throw new RefusedException("This type of source has no list of users."),
            cancellation
        );

    public void Dispose() => stopping.Dispose();

    internal PreviewPoll Trial(SourceSettings settings)
    {
        settings = settings.CheckedAsRemote();
        return new PreviewPoll(settings, new PollHttpSession(fetcher, settings, [], clock), clock)
        {
            IdScope = ShortHash.Scope(settings.Address),
            IsAwaited = true,
        };
    }

    /// <summary>Cancels every poll, now and from now on.</summary>
    internal Task StopAsync() => stopping.CancelAsync();

    /// <summary>Does nothing if the source was refreshed, paused or put off since <paramref name="due"/> was scheduled.</summary>
    internal Task PollIfDueAsync(string id, DateTimeOffset due, CancellationToken cancellation) =>
        UntilStoppedAsync(token => PollAsync(id, due, token), cancellation);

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
    /// <param name="due">Null for a refresh.</param>
    private async Task<int?> PollAsync(string id, DateTimeOffset? due, CancellationToken cancellation)
    {
        var gate = catalog.Require(id).Gate;
        if (due is not null || !catalog.Require(id).IsLive)
        {
            await gate.WaitAsync(cancellation);
        }
        else if (!await gate.WaitAsync(0, cancellation))
        {
            // A stream that is connected is up to date, and will not end.
            return 0;
        }

        try
        {
            var tracked = catalog.Require(id);
            if (due is not null && !(tracked.Source.Health.NextPoll <= due))
            {
                return null;
            }

            if (due is null && tracked.Source.Health.WaitUntil - clock.GetUtcNow() is { Ticks: > 0 } wait)
            {
                var site = FetchErrors.Site(tracked.Source.Settings.Address);
                await (
                    wait <= ShortWait
                        ? Task.Delay(wait, clock, cancellation)
                        : throw new SourceException(
                            $"{site} has asked for no request in the next {Math.Ceiling(wait.TotalMinutes)} min."
                        )
                );
            }

            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, tracked.Superseded.Token);
            await catalog.MarkPollingAsync(id, true);
            return await ReadAndRecordAsync(tracked, awaited: due is null, either.Token);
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

    private async Task<int> ReadAndRecordAsync(TrackedSource tracked, bool awaited, CancellationToken cancellation)
    {
        var (source, start) = (tracked.Source, clock.GetTimestamp());
        var poll = new StoredPoll(
            tracked,
            new PollHttpSession(fetcher, source.Settings, tracked.Moves, clock),
            catalog,
            delivery,
            clock
        )
        {
            SourceId = source.Id,
            IdScope = tracked.IdScope,
            IsAwaited = awaited,
        };
        SourceException? failure = null;
        try
        {
            await (
                tracked.LacksSecrets
                    ? throw new SourceException(
                        "Its secrets were left out of the backup; enter its login or its full address again."
                    )
                    {
                        NeedsLogin = true,
                    }
                : tracked.Unreadable is null ? detection.ReadAsync(poll, cancellation)
                : throw new SourceException(
                    "Its secrets cannot be decrypted, as the keys in the data folder are lost; enter its login or its full address again."
                )
                {
                    NeedsLogin = true,
                }
            );
        }
        catch (Exception fault)
        {
            cancellation.ThrowIfCancellationRequested();
            failure =
                fault as SourceException
                ?? new(
                    fault is RefusedException
                        ? fault.Message
                        : $"The source could not be read because of a fault in BusyBirdNet ({fault.GetType().Name})."
                );
            if (failure.Message != source.Health.Error)
            {
                // The message of an unforeseen fault may quote the request, so only its trace is logged.
                LogFailure(
                    source.Id,
                    Excerpt.Line(source.Settings.Address.Host, 100),
                    failure.Message,
                    failure.Message == fault.Message ? "" : Environment.NewLine + fault.StackTrace
                );
            }
        }

        metrics.Ended(poll.Settings.Kind.Name, poll.Added, failure, clock.GetElapsedTime(start));
        await poll.FinishAsync(failure);
        return failure is null ? poll.Added : throw failure;
    }

    [LoggerMessage(LogLevel.Warning, "Source {SourceId} at {Host} failed: {Error}{Trace}")]
    private partial void LogFailure(string sourceId, string host, string error, string trace);
}
