using System.Runtime.CompilerServices;
using BusyBirdNet.Client;
using BusyBirdNet.Following;

namespace BusyBirdNet.Transfer;

/// <summary>Another BusyBirdNet, whose changes are read in order of arrival.</summary>
internal sealed class BusyBirdNetOrigin(ServerClient timeline, string? cursor) : TransferOrigin
{
    public override async IAsyncEnumerable<TransferBatch> ReadAsync(
        bool wait,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var hasMore = true;
        while (hasMore)
        {
            var changes = await GetChangesAsync(wait, cancellation);
            wait = false;
            if (changes.Missed)
            {
                // The origin has forgotten some acks, which can be found only by going through everything again.
                cursor = null;
                continue;
            }

            yield return new TransferBatch(changes.Statuses, changes.Changed, changes.Cursor);
            cursor = changes.Cursor;
            hasMore = changes.More;
        }
    }

    private Task<Changes> GetChangesAsync(bool wait, CancellationToken cancellation)
    {
        var timeout = wait ? $"&timeout={WaitSeconds}" : "";
        var route = $"changes.json?count={PageSize}&cursor={Uri.EscapeDataString(cursor ?? "")}{timeout}";
        return timeline.SendAsync<Changes>(HttpMethod.Get, route, null, cancellation);
    }
}
