using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Following;
using BusyBirdNet.Learning;
using BusyBirdNet.Web;

namespace BusyBirdNet.Webhooks;

/// <summary>
/// Calls each webhook with what has arrived, in order and at least once. The store is the queue, so a restart loses
/// nothing.
/// </summary>
internal sealed partial class WebhookSender(
    WebhookCatalog webhooks,
    IStatusStore store,
    TimelineCatalog timelines,
    TimelineWatcher watcher,
    AlertQueries alerts,
    TimeProvider clock,
    ILogger<WebhookSender> log
) : BackgroundService
{
    private const int JsonBatchSize = 20;

    // More statuses than this become one notification, so that a first poll or an import does not ring for minutes.
    private const int MaxSeparateNotifications = 5;
    private const int MaxBackoffExponent = 20;

    private static readonly TimeSpan MaxDelay = TimeSpan.FromMinutes(30);

    private readonly HttpClient client = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(10),
        }
    )
    {
        Timeout = TimeSpan.FromSeconds(30),
    };

    private readonly SemaphoreSlim catalogChanged = new(0);
    private readonly Dictionary<Webhook, CancellationTokenSource> running = new(ReferenceEqualityComparer.Instance);

    public override void Dispose()
    {
        webhooks.Changed -= OnChanged;
        client.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        webhooks.Changed += OnChanged;
        while (true)
        {
            var wanted = webhooks
                .All.Where(hook => hook.Settings.Url.Length > 0)
                .ToHashSet<Webhook>(ReferenceEqualityComparer.Instance);
            await StopAllExceptAsync(wanted);
            StartMissing(wanted, stoppingToken);
            await catalogChanged.WaitAsync(stoppingToken);
        }
    }

    /// <summary>The delay doubles with each failure in a row, and is at least what the receiver asked for.</summary>
    private static TimeSpan DelayAfter(int failures, TimeSpan? retryAfter)
    {
        var backoffSeconds = failures == 0 ? 0 : Math.Pow(2, Math.Min(failures, MaxBackoffExponent));
        var seconds = Math.Max(backoffSeconds, retryAfter?.TotalSeconds ?? 0);
        return TimeSpan.FromSeconds(Math.Min(seconds, MaxDelay.TotalSeconds));
    }

    private static CallFailure ToFailure(Webhook hook, HttpResponseMessage response)
    {
        // These statuses blame the call itself, and repeating it for ever would hold up all later ones.
        var status = (int)response.StatusCode;
        var isFinal = status is 400 or 413 or 422;
        var outcome = isFinal ? "was given up" : "will be tried again";
        var message = $"{hook.Settings.Site()} answered {status}; the call {outcome}.";
        return new CallFailure(message, isFinal, response.Headers.RetryAfter?.Delta);
    }

    private void OnChanged() => catalogChanged.Release();

    private async Task StopAllExceptAsync(HashSet<Webhook> wanted)
    {
        var unwanted = running.Where(run => !wanted.Contains(run.Key)).ToList();
        foreach (var (hook, stop) in unwanted)
        {
            running.Remove(hook);
            await stop.CancelAsync();
            stop.Dispose();
        }
    }

    private void StartMissing(HashSet<Webhook> wanted, CancellationToken stoppingToken)
    {
        var missing = wanted.Where(hook => !running.ContainsKey(hook));
        foreach (var hook in missing)
        {
            var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
            running[hook] = stop;
            var token = stop.Token;
            _ = Task.Run(() => RunAsync(hook, token), token);
        }
    }

    private async Task RunAsync(Webhook hook, CancellationToken cancellation)
    {
        // A status that has been read meanwhile, or acked by a rule, is not sent.
        var query = new StatusQuery(hook.TimelineId) { AckState = AckState.Unacked, MinLevel = hook.Settings.MinLevel };
        var sentUpTo = hook.SentUpTo;
        var failures = 0;
        while (timelines.Find(hook.TimelineId) is not null)
        {
            CallFailure? failure = null;
            try
            {
                await watcher.UntilAsync([hook.TimelineId], HasArrivals, cancellation);
                var due = await alerts.OnceLevelledAsync(query, cancellation);
                var (batch, omittedCount) = NextBatch(hook.Settings.Format, due, sentUpTo);
                failure = await DeliverAsync(hook, batch, omittedCount, cancellation);
                if (failure is null || failure.IsFinal)
                {
                    sentUpTo = batch.UpTo;
                    failures = 0;
                }
                else
                {
                    failures++;
                }

                await webhooks.RecordAsync(hook, sentUpTo, failure?.Message);
            }
            catch (RefusedException)
            {
                failures++;
            }

            await Task.Delay(DelayAfter(failures, failure?.RetryAfter), clock, cancellation);
        }

        // Arrivals that do not match are skipped, so that they are not looked through again.
        bool HasArrivals()
        {
            var lastSequence = store.LastSequence;
            if (store.Arrived(alerts.BeforeLevelling(query), sentUpTo, 1).Count > 0)
            {
                return true;
            }

            sentUpTo = lastSequence;
            return false;
        }
    }

    /// <summary>The statuses for the next call, and how many more a text notification stands for.</summary>
    private (ArrivalBatch Batch, int OmittedCount) NextBatch(WebhookFormat format, StatusQuery query, long after)
    {
        if (format != WebhookFormat.Text)
        {
            return (store.ReadArrivals(query, after, JsonBatchSize), 0);
        }

        var waiting = store.Arrived(query, after, int.MaxValue);
        if (waiting.Count > MaxSeparateNotifications)
        {
            var mostImportant = waiting.MaxBy(entry => entry.Level)!;
            if (store.Load(mostImportant) is { } status)
            {
                return (new ArrivalBatch([status], query.UpTo, More: false), waiting.Count - 1);
            }
        }

        return (store.ReadArrivals(query, after, 1), 0);
    }

    /// <summary>Calls the webhook unless the batch is empty. A failure is logged only if it is a new one.</summary>
    private async Task<CallFailure?> DeliverAsync(
        Webhook hook,
        ArrivalBatch batch,
        int omittedCount,
        CancellationToken cancellation
    )
    {
        if (batch.Statuses.Count == 0)
        {
            return null;
        }

        var failure = await CallAsync(hook, batch, omittedCount, cancellation);
        if (failure is not null && failure.Message != hook.Error)
        {
            LogFailure(failure.Message);
        }

        return failure;
    }

    /// <summary>Null if the call succeeded.</summary>
    private async Task<CallFailure?> CallAsync(
        Webhook hook,
        ArrivalBatch batch,
        int omittedCount,
        CancellationToken cancellation
    )
    {
        try
        {
            var timelineName = timelines.Find(hook.TimelineId)?.Name ?? "";
            using var request = WebhookRequests.Create(hook.Settings, timelineName, batch.Statuses, omittedCount);
            using var response = await client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            return response.IsSuccessStatusCode ? null : ToFailure(hook, response);
        }
        catch (Exception error)
            when (error is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            var message = $"{hook.Settings.Site()} cannot be reached; the call will be tried again.";
            return new CallFailure(message, IsFinal: false, RetryAfter: null);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A webhook failed: {Error}")]
    private partial void LogFailure(string error);

    /// <param name="IsFinal">The call is not tried again.</param>
    private sealed record CallFailure(string Message, bool IsFinal, TimeSpan? RetryAfter);
}
