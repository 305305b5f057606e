using System.Diagnostics;
using BusyBirdNet.Core;
using BusyBirdNet.Transfer;

namespace BusyBirdNet.Cli;

/// <summary>Counts what a transfer has copied, and reports that at most once a second.</summary>
internal sealed class TransferProgress
{
    private readonly Stopwatch sinceLastReport = Stopwatch.StartNew();

    // Following the Perl BusyBird reads the same statuses again and again.
    private readonly HashSet<string> reported = [];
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

    public void ReportOddStatus(string sentence)
    {
        if (reported.Add(sentence))
        {
            Console.Error.WriteLine(sentence);
        }
    }

    public void PrintSummary() => Console.WriteLine($"{read} read, {added} new.");

    /// <summary>Says so if the target has fewer statuses than it was sent.</summary>
    public async Task CheckWhatWasKeptAsync(TransferTarget target, CancellationToken cancellation)
    {
        try
        {
            var (sent, kept) = await target.CountKeptAsync(cancellation);
            if (kept < sent)
            {
                var fact = $"The target kept only {kept} of the {sent} statuses that it was sent.";
                await Console.Error.WriteLineAsync($"{fact} {ExplainLoss(target)}");
            }
        }
        catch (RefusedException refusal)
        {
            await Console.Error.WriteLineAsync($"What the target kept could not be checked: {refusal.Message}");
        }
    }

    private string ExplainLoss(TransferTarget target)
    {
        if (!target.IsBusyBirdNet)
        {
            return "The Perl BusyBird keeps 2000 a timeline unless its max_status_num is raised, "
                + "and its filters may drop some.";
        }

        var isFull = acked > target.KeepAcked;
        return isFull
            ? $"It keeps only {target.KeepAcked} acked statuses; "
                + "to keep all, transfer into a new timeline whose KeepAcked is 0."
            : "A status that was deleted there, or trimmed by its KeepAcked, is not brought back.";
    }
}
