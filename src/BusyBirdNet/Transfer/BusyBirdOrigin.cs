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
    private const int SpareAnchors = 20;

    private long ackedUpTo = long.MinValue;
    private string counts = "";

    public override async IAsyncEnumerable<TransferBatch> ReadAsync(
        bool wait,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        if (wait)
        {
            await WaitAsync(cancellation);
        }

        var now = (await timeline.GetAsync("updates/unacked_counts.json?total=-1", cancellation)).Field(
            "unacked_counts"
        );
        var newest = ackedUpTo;
        foreach (var state in (string[])["unacked", "acked"])
        {
            await foreach (var page in PagesAsync(state, cancellation))
            {
                yield return new TransferBatch(page, [], null);
                newest = state == "acked" ? Math.Max(newest, AckTime(page[0])) : newest;
                if (state == "acked" && AckTime(page[^1]) < ackedUpTo)
                {
                    break;
                }
            }
        }

        (ackedUpTo, counts) = (
            newest,
            now.ValueKind == JsonValueKind.Object
                ? string.Join(
                    '&',
                    now.EnumerateObject()
                        .Select(count => $"{Uri.EscapeDataString(count.Name)}={count.Value.WholeNumber()}")
                )
                : ""
        );
    }

    private static long AckTime(JsonElement status) =>
        StatusTime
            .Parse(status.Field("busybird").Text("acked_at") ?? "", NodaTime.DateTimeZone.Utc)
            ?.ToUnixTimeSeconds()
        ?? long.MinValue;

    private async IAsyncEnumerable<List<JsonElement>> PagesAsync(
        string state,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var anchors = new List<string>();
        while (true)
        {
            var from = anchors.Count == 0 ? "" : $"&max_id={Uri.EscapeDataString(anchors[^1])}";
            var page = (
                await timeline.GetAsync($"statuses.json?ack_state={state}&count={PageSize}{from}", cancellation)
            )
                .Items("statuses")
                .ToList();
            if (page.Count == 0 && anchors.Count > 0)
            {
                // A page starts with its max_id, so that one has been acked or trimmed. Go on from an earlier one.
                anchors.RemoveAt(anchors.Count - 1);
                continue;
            }

            if (page.Skip(anchors.Count == 0 ? 0 : 1).ToList() is [_, ..] fresh)
            {
                yield return fresh;
            }

            if (page.Count < PageSize)
            {
                yield break;
            }

            anchors =
            [
                .. anchors
                    .Concat([page[^(PageSize / 2)].Field("id").AsId()!, page[^1].Field("id").AsId()!])
                    .TakeLast(SpareAnchors),
            ];
        }
    }

    // Its long poll has no timeout, and does not stir for an arrival and an ack that cancel out.
    private async Task WaitAsync(CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeSpan.FromSeconds(WaitSeconds));
        try
        {
            await timeline.GetAsync($"updates/unacked_counts.json?{counts}", patience.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // Time to look anyway.
        }
    }
}
