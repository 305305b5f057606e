using System.Runtime.CompilerServices;
using BusyBirdNet.Client;
using BusyBirdNet.Following;

namespace BusyBirdNet.Transfer;

/// <summary>Another BusyBirdNet, read by arrival.</summary>
internal sealed class BusyBirdNetOrigin(ServerClient timeline, string? cursor) : TransferOrigin
{
    public override async IAsyncEnumerable<TransferBatch> ReadAsync(
        bool wait,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        for (var more = true; more; wait = false)
        {
            var changes = await timeline.SendAsync<Changes>(
                HttpMethod.Get,
                $"changes.json?count={PageSize}&cursor={Uri.EscapeDataString(cursor ?? "")}{(wait ? $"&timeout={WaitSeconds}" : "")}",
                null,
                cancellation
            );

            // The acks that it no longer knows of can be found only by going through everything again.
            if (!changes.Missed)
            {
                yield return new TransferBatch(changes.Statuses, changes.Changed, changes.Cursor);
            }

            (cursor, more) = changes.Missed ? (null, true) : (changes.Cursor, changes.More);
        }
    }
}
