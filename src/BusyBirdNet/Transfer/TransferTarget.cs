using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Transfer;

/// <summary>The timeline that a transfer writes to.</summary>
/// <param name="state">What one of our own says of the transfer; null for a server with BusyBird's API alone.</param>
internal sealed class TransferTarget(ServerClient timeline, string path, JsonElement? state)
{
    /// <summary>Where an earlier transfer from the same origin got to.</summary>
    public string? Cursor => state?.Text("cursor");

    /// <summary>How many acked statuses it keeps, if it says and that is limited.</summary>
    public int? KeepAcked => state?.Field("keepAcked").WholeNumber() is > 0 and var keep ? keep : null;

    /// <param name="from">Names the origin, with no secret in it.</param>
    public static async Task<TransferTarget> OpenAsync(
        ServerClient timeline,
        string from,
        CancellationToken cancellation
    )
    {
        var path = $"transfer.json?from={Uri.EscapeDataString(from)}";
        await timeline.GetAsync("statuses.json?count=1", cancellation);
        try
        {
            return new TransferTarget(timeline, path, await timeline.GetAsync(path, cancellation));
        }
        catch (RefusedException refusal) when (refusal.Reason == Refusal.NotFound)
        {
            return new TransferTarget(timeline, path, null);
        }
    }

    /// <summary>Gives the number of statuses that were new.</summary>
    public async Task<int> WriteAsync(TransferBatch parcel, CancellationToken cancellation)
    {
        async Task<int> PostAsync(string to, object body) =>
            (await timeline.PostAsync(to, body, cancellation)).Field("count").WholeNumber() ?? 0;

        if (parcel is { Statuses: [], Changed: [] })
        {
            return 0;
        }

        if (state is not null)
        {
            // The cursor goes with the last of the two.
            return (parcel.Changed.Count == 0 ? 0 : await PostAsync($"{path}&mirror=1", parcel.Changed))
                + await PostAsync(
                    parcel.Cursor is null ? path : $"{path}&cursor={Uri.EscapeDataString(parcel.Cursor)}",
                    parcel.Statuses
                );
        }

        // It ignores an id that it has, so a later ack has to be sent as one.
        JsonElement[] all = [.. parcel.Statuses, .. parcel.Changed];
        var added = await PostAsync("statuses.json", all);
        if (
            added < all.Length
            && all.Where(IsAcked).Select(status => status.Field("id").AsId()).ToList() is [_, ..] ids
        )
        {
            await PostAsync("ack.json", new { ids });
        }

        return added;
    }

    public static bool IsAcked(JsonElement status) => !status.Field("busybird").Field("acked_at").IsAbsent();
}
