using System.Diagnostics.Metrics;

namespace BusyBirdNet.Core;

/// <summary>
/// The metrics of ingest and of the store. No instrument is tagged with a name or any other text of the user's.
/// </summary>
public static class Meters
{
    public const string Name = "BusyBirdNet";

    private static readonly Meter Meter = new(Name);

    public static Counter<long> Offered { get; } = Meter.CreateCounter<long>("busybird.ingest.offered", "{status}");

    public static Counter<long> Added { get; } = Meter.CreateCounter<long>("busybird.ingest.added", "{status}");

    public static Counter<long> FailedCommits { get; } =
        Meter.CreateCounter<long>("busybird.store.commit.failures", "{commit}");

    public static Histogram<double> CommitSeconds { get; } =
        Meter.CreateHistogram(
            "busybird.store.commit.duration",
            "s",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3],
            }
        );
}
