using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;

namespace BusyBirdNet.Transfer;

/// <param name="Cursor">Where to resume after this, if the origin has such a thing.</param>
internal sealed record TransferBatch(
    IReadOnlyList<JsonElement> Statuses,
    IReadOnlyList<JsonElement> Changed,
    string? Cursor
);

/// <summary>The timeline that a transfer reads.</summary>
internal abstract class TransferOrigin
{
    protected const int PageSize = 200;
    protected const int WaitSeconds = 50;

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

    /// <summary>All that has not been handed over yet. A parcel counts as handed over when the next is asked for.</summary>
    /// <param name="wait">Whether to wait a while for something to happen first.</param>
    public abstract IAsyncEnumerable<TransferBatch> ReadAsync(bool wait, CancellationToken cancellation);
}
