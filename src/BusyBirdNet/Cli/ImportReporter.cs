using BusyBirdNet.Exchange;

namespace BusyBirdNet.Cli;

/// <summary>Prints how far an import has got. A short import prints nothing.</summary>
internal sealed class ImportReporter(ImportProgress progress, TextWriter output, TimeProvider clock)
{
    private const int AddedWorthALine = 1_000;

    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(5);

    private readonly long startedAt = clock.GetTimestamp();
    private TimeSpan lastLineAt;
    private int addedAtLastLine;

    public void Tick()
    {
        var elapsed = clock.GetElapsedTime(startedAt);
        if (progress.Added - addedAtLastLine < AddedWorthALine && elapsed - lastLineAt < LongestSilence)
        {
            return;
        }

        lastLineAt = elapsed;
        addedAtLastLine = progress.Added;
        output.WriteLine($"{progress.Describe()} ({(int)elapsed.TotalSeconds} s)");
    }
}
