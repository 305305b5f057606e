using System.Runtime.CompilerServices;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Transfer;

/// <summary>
/// A server with BusyBird's documented API alone. An ack moves a status from the unacked to the top of the acked, so
/// reading the unacked first and the acked after misses none.
/// </summary>
internal sealed class BusyBirdOrigin(ServerClient timeline) : TransferOrigin
{
    private const int MaxAnchors = 20;

    // The latest ack time that has been read, in Unix seconds.
    private long ackedUpTo = long.MinValue;

    // The unacked counts when reading last began, as the query of a long poll.
    private string knownCounts = "";

    public override async IAsyncEnumerable<TransferBatch> ReadAsync(
        bool wait,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        if (wait)
        {
            await WaitForChangeAsync(cancellation);
        }

        // A total of -1 is never right, so the long poll answers at once.
        var countsReply = await timeline.GetAsync("updates/unacked_counts.json?total=-1", cancellation);

        await foreach (var page in ReadPagesAsync("unacked", cancellation))
        {
            yield return new TransferBatch(page, [], null);
        }

        var latestAck = ackedUpTo;
        await foreach (var page in ReadPagesAsync("acked", cancellation))
        {
            yield return new TransferBatch(page, [], null);
            latestAck = Math.Max(latestAck, AckTime(page[0]));
            if (AckTime(page[^1]) < ackedUpTo)
            {
                break;
            }
        }

        knownCounts = ToQuery(countsReply.Field("unacked_counts"));
        ackedUpTo = latestAck;
    }

    /// <summary>The id of every status in the timeline, read only as far as they are asked for.</summary>
    public IAsyncEnumerable<string> ReadIdsAsync(CancellationToken cancellation)
    {
        var pages = ReadPagesAsync("unacked", cancellation).Concat(ReadPagesAsync("acked", cancellation));
        return pages.SelectMany(page => page.Select(IdOf));
    }

    private static long AckTime(JsonElement status)
    {
        var time = StatusTime.Parse(status.Field("busybird").Text("acked_at") ?? "", NodaTime.DateTimeZone.Utc);
        return time?.ToUnixTimeSeconds() ?? long.MinValue;
    }

    private static string IdOf(JsonElement status) => status.Field("id").AsId()!;

    private static string ToQuery(JsonElement counts)
    {
        if (counts.ValueKind != JsonValueKind.Object)
        {
            return "";
        }

        var parameters = counts
            .EnumerateObject()
            .Select(count => $"{Uri.EscapeDataString(count.Name)}={count.Value.WholeNumber()}");
        return string.Join('&', parameters);
    }

    private async IAsyncEnumerable<List<JsonElement>> ReadPagesAsync(
        string ackState,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        // Anchors are ids from which paging can go on. The last is used, and the others are spares.
        var anchors = new List<string>();
        while (true)
        {
            var hasAnchor = anchors.Count > 0;
            var maxId = hasAnchor ? $"&max_id={Uri.EscapeDataString(anchors[^1])}" : "";
            var route = $"statuses.json?ack_state={ackState}&count={PageSize}{maxId}";
            var reply = await timeline.GetAsync(route, cancellation);
            var page = reply.Items("statuses").ToList();

            // A page starts with its anchor, so an empty page means that the anchor has been acked or trimmed.
            if (hasAnchor && page.Count == 0)
            {
                anchors.RemoveAt(anchors.Count - 1);
                continue;
            }

            var afterAnchor = hasAnchor ? page[1..] : page;
            if (afterAnchor.Count > 0)
            {
                yield return afterAnchor;
            }

            if (page.Count < PageSize)
            {
                yield break;
            }

            anchors.Add(IdOf(page[^(PageSize / 2)]));
            anchors.Add(IdOf(page[^1]));
            anchors = [.. anchors.TakeLast(MaxAnchors)];
        }
    }

    // BusyBird's long poll has no timeout, and does not return for an arrival and an ack that cancel out.
    private async Task WaitForChangeAsync(CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(TimeSpan.FromSeconds(WaitSeconds));
        try
        {
            await timeline.GetAsync($"updates/unacked_counts.json?{knownCounts}", timeout.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // The wait has timed out, and the timeline is read anyway.
        }
    }
}
