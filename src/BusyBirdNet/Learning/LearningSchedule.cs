using System.Diagnostics;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Learning;

/// <summary>Tells learning what has changed, and runs its rounds once a burst of changes is over.</summary>
internal sealed partial class LearningSchedule(
    IStatusStore store,
    TimelineCatalog timelines,
    Reactions reactions,
    Retention retention,
    HistoryRecorder recorder,
    Learner learner,
    ILogger<LearningSchedule> log
) : BackgroundService
{
    private static readonly TimeSpan MinWaitForQuiet = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMinutes(1);

    private readonly WakeSignal wake = new();

    /// <summary>Starts to note changes. It comes before the first write, and before retention first runs.</summary>
    public void Listen()
    {
        store.Changed += OnStatusesChanged;
        timelines.Changed += wake.Set;
        reactions.Sent += OnSent;
        retention.Trimming += OnTrimming;
    }

    /// <summary>Has the levels worked out again soon, as after something that the reader has said.</summary>
    public void Reconsider()
    {
        learner.Reconsider();
        wake.Set();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var start = Stopwatch.GetTimestamp();
            var untilNextRound = await TryRoundAsync(stoppingToken);
            var rest = Stopwatch.GetElapsedTime(start) * Learner.RestFactor;

            await wake.WaitAsync(untilNextRound ?? Timeout.InfiniteTimeSpan, stoppingToken);
            await wake.WaitForQuietAsync(rest > MinWaitForQuiet ? rest : MinWaitForQuiet, stoppingToken);
        }
    }

    private static Func<Example, Example>? ChangeFor(Verb verb) =>
        verb switch
        {
            Verb.Like or Verb.Pin => example => example with { Signals = example.Signals | Signals.Liked },
            Verb.Unlike or Verb.Unpin => example => example with { Signals = example.Signals & ~Signals.Liked },
            Verb.Reply or Verb.Repost => example => example with { Signals = example.Signals | Signals.Answered },
            _ => null,
        };

    /// <returns>When to run another round even if nothing changes, or null.</returns>
    private async Task<TimeSpan?> TryRoundAsync(CancellationToken cancellation)
    {
        try
        {
            return await learner.KeepUpAsync(cancellation);
        }
        catch (RefusedException)
        {
            // The store reports its own faults, such as a full disk.
            return RetryDelay;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Reading must go on without learning. The message may quote a status, so only the trace is logged.
            LogFault(error.GetType().Name, error.StackTrace);
            return RetryDelay;
        }
    }

    private bool Learns(int timelineId) => timelines.Find(timelineId)?.Settings.Learn == true;

    private void OnStatusesChanged(StatusChange change)
    {
        if (Learns(change.TimelineId))
        {
            recorder.Note(change);
            wake.Set();
        }
    }

    private void OnSent(StatusEntry entry, Verb verb)
    {
        if (Learns(entry.TimelineId) && ChangeFor(verb) is { } change)
        {
            recorder.Note(entry.Sequence, change);
            wake.Set();
        }
    }

    // A status that is about to be trimmed cannot wait for the next round.
    private void OnTrimming(int timelineId)
    {
        var settings = timelines.Find(timelineId)?.Settings;
        if (settings is { Learn: true } && store.CountTrimmable(timelineId) > settings.KeepAcked)
        {
            recorder.Record();
        }
    }

    [LoggerMessage(LogLevel.Warning, "Learning failed with {Fault}, and will try again: {Trace}")]
    private partial void LogFault(string fault, string? trace);
}
