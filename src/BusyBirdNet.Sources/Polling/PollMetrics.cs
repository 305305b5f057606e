using System.Diagnostics.Metrics;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Counts polls by type and outcome. No tag names a source, so the series stay few.</summary>
internal sealed class PollMetrics
{
    private readonly Counter<long> polls;
    private readonly Counter<long> statuses;
    private readonly Histogram<double> duration;

    public PollMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(SourceServices.MeterName);
        polls = meter.CreateCounter<long>("busybird.source.polls", "{poll}", "Polls that have ended.");
        statuses = meter.CreateCounter<long>(
            "busybird.source.statuses",
            "{status}",
            "New statuses that sources have brought."
        );
        duration = meter.CreateHistogram(
            "busybird.source.poll.duration",
            "s",
            "How long a poll took.",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300],
            }
        );
    }

    public void RecordPoll(string type, int added, SourceException? failure, TimeSpan elapsed)
    {
        var outcome = failure switch
        {
            null => "ok",
            { NeedsLogin: true } => "needs_login",
            _ => "failed",
        };
        var typeTag = new KeyValuePair<string, object?>("type", type);
        var outcomeTag = new KeyValuePair<string, object?>("outcome", outcome);
        statuses.Add(added, typeTag);
        polls.Add(1, typeTag, outcomeTag);
        duration.Record(elapsed.TotalSeconds, typeTag, outcomeTag);
    }
}
