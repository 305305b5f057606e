using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Transfer;

/// <summary>The timeline that a transfer writes to.</summary>
/// <param name="state">What a BusyBirdNet says of the transfer; null for a server with BusyBird's API alone.</param>
internal sealed class TransferTarget(ServerClient timeline, string transferRoute, JsonElement? state)
{
    /// <summary>Where an earlier transfer from the same origin got to.</summary>
    public string? Cursor => state?.Text("cursor");

    /// <summary>How many acked statuses the timeline keeps; null if that is unknown or unlimited.</summary>
    public int? KeepAcked
    {
        get
        {
            var limit = state?.Field("keepAcked").WholeNumber();
            return limit > 0 ? limit : null;
        }
    }

    /// <summary>Checks that the timeline can be read, and finds out which kind of server has it.</summary>
    /// <param name="originName">Names the origin, with no secret in it.</param>
    public static async Task<TransferTarget> OpenAsync(
        ServerClient timeline,
        string originName,
        CancellationToken cancellation
    )
    {
        var route = $"transfer.json?from={Uri.EscapeDataString(originName)}";
        await timeline.GetAsync("statuses.json?count=1", cancellation);
        try
        {
            return new TransferTarget(timeline, route, await timeline.GetAsync(route, cancellation));
        }
        catch (RefusedException refusal) when (refusal.Reason == Refusal.NotFound)
        {
            return new TransferTarget(timeline, route, state: null);
        }
    }

    public static bool IsAcked(JsonElement status) => !status.Field("busybird").Field("acked_at").IsAbsent();

    /// <summary>Returns the number of statuses that were new.</summary>
    public async Task<int> WriteAsync(TransferBatch batch, CancellationToken cancellation)
    {
        if (batch is { Statuses: [], Changed: [] })
        {
            return 0;
        }

        return state is null
            ? await WriteToBusyBirdAsync(batch, cancellation)
            : await WriteToBusyBirdNetAsync(batch, cancellation);
    }

    private async Task<int> WriteToBusyBirdNetAsync(TransferBatch batch, CancellationToken cancellation)
    {
        var added = 0;
        if (batch.Changed.Count > 0)
        {
            added += await PostAsync($"{transferRoute}&mirror=1", batch.Changed, cancellation);
        }

        // The cursor goes with the last request, so that it is stored only once the whole batch is.
        var cursor = batch.Cursor is null ? "" : $"&cursor={Uri.EscapeDataString(batch.Cursor)}";
        added += await PostAsync(transferRoute + cursor, batch.Statuses, cancellation);
        return added;
    }

    private async Task<int> WriteToBusyBirdAsync(TransferBatch batch, CancellationToken cancellation)
    {
        JsonElement[] statuses = [.. batch.Statuses, .. batch.Changed];
        var added = await PostAsync("statuses.json", statuses, cancellation);
        if (added >= statuses.Length)
        {
            return added;
        }

        // BusyBird ignores a status whose id it has, so a later ack has to be sent separately.
        var ackedIds = statuses.Where(IsAcked).Select(status => status.Field("id").AsId()).ToList();
        if (ackedIds.Count > 0)
        {
            await PostAsync("ack.json", new { ids = ackedIds }, cancellation);
        }

        return added;
    }

    /// <summary>Returns the count in the server's reply.</summary>
    private async Task<int> PostAsync(string route, object body, CancellationToken cancellation)
    {
        var reply = await timeline.PostAsync(route, body, cancellation);
        return reply.Field("count").WholeNumber() ?? 0;
    }
}
