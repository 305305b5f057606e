using BusyBirdNet.Client;
using BusyBirdNet.Core;

namespace BusyBirdNet.Transfer;

/// <summary>The timeline that a transfer reads.</summary>
internal abstract class TransferOrigin
{
    protected const int PageSize = 200;
    protected const int WaitSeconds = 50;

    /// <summary>Checks that the timeline can be read, and finds out which kind of server has it.</summary>
    public static async Task<TransferOrigin> OpenAsync(
        ServerClient timeline,
        string? cursor,
        CancellationToken cancellation
    )
    {
        await timeline.GetAsync("statuses.json?count=1", cancellation);
        try
        {
            await timeline.GetAsync("changes.json?cursor=now", cancellation);
            return new BusyBirdNetOrigin(timeline, cursor);
        }
        catch (RefusedException refusal) when (refusal.Reason == Refusal.NotFound)
        {
            return new BusyBirdOrigin(timeline);
        }
    }

    /// <summary>
    /// All that has not been copied yet. A batch counts as copied once the next one is asked for.
    /// </summary>
    /// <param name="wait">Whether to wait a while for something to happen first.</param>
    public abstract IAsyncEnumerable<TransferBatch> ReadAsync(bool wait, CancellationToken cancellation);
}
