using System.Diagnostics;
using BusyBirdNet.Transfer;

namespace BusyBirdNet.Cli;

/// <summary>Counts what a transfer has copied, and reports that at most once a second.</summary>
internal sealed class TransferProgress
{
    private readonly Stopwatch sinceLastReport = Stopwatch.StartNew();
    private long read;
    private long added;
    private long acked;

    public async Task RecordAsync(TransferBatch batch, int newStatuses)
    {
        read += batch.Statuses.Count;
        added += newStatuses;
        acked += batch.Statuses.Count(TransferTarget.IsAcked);
        if (batch.Statuses.Count > 0 && sinceLastReport.Elapsed.TotalSeconds >= 1)
        {
            await Console.Error.WriteLineAsync($"{read} read, {added} new…");
            sinceLastReport.Restart();
        }
    }

    /// <param name="keepAcked">How many acked statuses the target keeps, if that is limited.</param>
    public async Task PrintSummaryAsync(int? keepAcked)
    {
        Console.WriteLine($"{read} read, {added} new.");
        if (acked > keepAcked)
        {
            await Console.Error.WriteLineAsync(
                $"The target keeps only {keepAcked} acked statuses, and has trimmed the rest. "
                    + "To keep all, transfer into a new timeline whose KeepAcked is 0."
            );
        }
    }
}
