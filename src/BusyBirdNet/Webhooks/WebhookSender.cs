using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Following;
using BusyBirdNet.Web;

namespace BusyBirdNet.Webhooks;

/// <summary>Calls each webhook with what has arrived, in order and at least once. The store is the queue, so a restart loses nothing.</summary>
internal sealed partial class WebhookSender(
    WebhookCatalog book,
    IStatusStore store,
    TimelineCatalog timelines,
    TimelineWatcher watch,
    TimeProvider clock,
    ILogger<WebhookSender> log
) : BackgroundService
{
    private const int BatchSize = 20;

    // More at once than this is one notification, so that a first poll or an import does not ring for minutes.
    private const int MostSingly = 5;

    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(30);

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
    private readonly SemaphoreSlim changed = new(0);

    public override void Dispose()
    {
        book.Changed -= OnChanged;
        client.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var running = new Dictionary<Webhook, CancellationTokenSource>(ReferenceEqualityComparer.Instance);
        for (book.Changed += OnChanged; ; await changed.WaitAsync(stoppingToken))
        {
            var wanted = book
                .All.Where(hook => hook.Settings.Url.Length > 0)
                .ToHashSet<Webhook>(ReferenceEqualityComparer.Instance);
            foreach (var (hook, stop) in running.Where(run => !wanted.Contains(run.Key)).ToList())
            {
                running.Remove(hook);
                await stop.CancelAsync();
                stop.Dispose();
            }

            foreach (var hook in wanted.Where(hook => !running.ContainsKey(hook)))
            {
                var token = (running[hook] = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken)).Token;
                _ = Task.Run(() => RunAsync(hook, token), token);
            }
        }
    }

    private void OnChanged() => changed.Release();

    private async Task RunAsync(Webhook hook, CancellationToken cancellation)
    {
        // What has been read meanwhile, or acked by a rule, is no news.
        var news = new StatusQuery(hook.TimelineId) { AckState = AckState.Unacked, MinLevel = hook.Settings.MinLevel };
        var after = hook.SentUpTo;
        bool HasNews()
        {
            var last = store.LastSequence;
            var any = store.Arrived(news, after, 1).Count > 0;
            after = any ? after : last;
            return any;
        }

        for (var failures = 0; timelines.Find(hook.TimelineId) is not null; )
        {
            TimeSpan? asked = null;
            try
            {
                await watch.UntilAsync([hook.TimelineId], HasNews, cancellation);
                var (batch, others) = Next(hook.Settings, news, after);
                (var error, var final, asked) =
                    batch.Statuses.Count == 0 ? default : await CallAsync(hook, batch, others, cancellation);
                if (error is not null && error != hook.Error)
                {
                    LogFailure(error);
                }

                (after, failures) = error is null || final ? (batch.UpTo, 0) : (after, failures + 1);
                await book.RecordAsync(hook, after, error);
            }
            catch (RefusedException)
            {
                failures++;
            }

            var pause = Math.Min(
                Math.Max(failures == 0 ? 0 : Math.Pow(2, Math.Min(failures, 20)), asked?.TotalSeconds ?? 0),
                LongestPause.TotalSeconds
            );
            await Task.Delay(TimeSpan.FromSeconds(pause), clock, cancellation);
        }
    }

    private (ArrivalBatch Batch, int Others) Next(WebhookSettings settings, StatusQuery news, long after)
    {
        var last = store.LastSequence;
        var waiting =
            settings.Format == WebhookFormat.Text ? store.Arrived(news with { UpTo = last }, after, int.MaxValue) : [];
        return waiting.Count > MostSingly && store.Load(waiting.MaxBy(entry => entry.Level)!) is { } foremost
            ? (new ArrivalBatch([foremost], last, false), waiting.Count - 1)
            : (store.ReadArrivals(news, after, settings.Format == WebhookFormat.Text ? 1 : BatchSize), 0);
    }

    private async Task<(string? Error, bool Final, TimeSpan? Asked)> CallAsync(
        Webhook hook,
        ArrivalBatch batch,
        int others,
        CancellationToken cancellation
    )
    {
        try
        {
            using var request = WebhookRequests.Make(
                hook.Settings,
                timelines.Find(hook.TimelineId)?.Name ?? "",
                batch.Statuses,
                others
            );
            using var response = await client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );

            // These say that the call itself is at fault, and trying it for ever would hold up all later ones.
            var final = (int)response.StatusCode is 400 or 413 or 422;
            return response.IsSuccessStatusCode
                ? default
                : (
                    $"{hook.Settings.Site()} answered {(int)response.StatusCode}; the call {(final ? "was given up" : "will be tried again")}.",
                    final,
                    response.Headers.RetryAfter?.Delta
                );
        }
        catch (Exception fault)
            when (fault is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            return ($"{hook.Settings.Site()} cannot be reached; the call will be tried again.", false, null);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A webhook failed: {Error}")]
    private partial void LogFailure(string error);
}
