using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Transfer;

/// <summary>The timeline that a transfer writes to.</summary>
/// <param name="state">What a BusyBirdNet says of the transfer; null for a server with BusyBird's API alone.</param>
internal sealed class TransferTarget(ServerClient timeline, string transferRoute, JsonElement? state)
{
    // The ids of the statuses that the target has accepted, until they have been counted.
    private HashSet<string>? sentIds = [];

    /// <summary>Raised with a sentence for each status that is mended or skipped.</summary>
    public event Action<string>? OddStatus;

    public bool IsBusyBirdNet => state is not null;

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

    /// <summary>
    /// How many different statuses were sent, and how many of those the target has now. Its replies cannot tell, as a
    /// server may trim a status after it has counted it. Later writes are not tracked.
    /// </summary>
    public async Task<(int Sent, int Kept)> CountKeptAsync(CancellationToken cancellation)
    {
        var missing = sentIds ?? [];
        var sent = missing.Count;
        sentIds = null;

        var ids = new BusyBirdOrigin(timeline).ReadIdsAsync(cancellation);
        await using var stored = ids.GetAsyncEnumerator(cancellation);
        while (missing.Count > 0 && await stored.MoveNextAsync())
        {
            missing.Remove(stored.Current);
        }

        return (sent, sent - missing.Count);
    }

    private void Report(string sentence) => OddStatus?.Invoke(sentence);

    private JsonElement[] Mend(IEnumerable<JsonElement> statuses) =>
        [.. statuses.Select(status => StatusRepair.Mend(status, Report)).OfType<JsonElement>()];

    private async Task<int> WriteToBusyBirdNetAsync(TransferBatch batch, CancellationToken cancellation)
    {
        var added = 0;
        if (batch.Changed.Count > 0)
        {
            var mirrorRoute = $"{transferRoute}&mirror=1";
            added += await SendAsync(Mend(batch.Changed), mirrorRoute, mirrorRoute, cancellation);
        }

        // The cursor goes with the last request, so that it is stored only once the whole batch is.
        var cursor = batch.Cursor is null ? "" : $"&cursor={Uri.EscapeDataString(batch.Cursor)}";
        added += await SendAsync(Mend(batch.Statuses), transferRoute, transferRoute + cursor, cancellation);
        return added;
    }

    private async Task<int> WriteToBusyBirdAsync(TransferBatch batch, CancellationToken cancellation)
    {
        JsonElement[] statuses = [.. batch.Statuses, .. batch.Changed];
        var added = await SendAsync(statuses, "statuses.json", "statuses.json", cancellation);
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

    /// <summary>
    /// Posts the statuses, and returns the number that were new. One bad status gets a whole request refused, so a
    /// refused request is halved until that status is alone, and is skipped.
    /// </summary>
    /// <param name="lastRoute">The route of the last request.</param>
    private async Task<int> SendAsync(
        JsonElement[] statuses,
        string route,
        string lastRoute,
        CancellationToken cancellation
    )
    {
        try
        {
            var added = await PostAsync(lastRoute, statuses, cancellation);
            sentIds?.UnionWith(statuses.Select(status => status.Field("id").AsId()).OfType<string>());
            return added;
        }
        catch (RefusedException refusal)
            when (statuses.Length > 0 && refusal.Reason is Refusal.Invalid or Refusal.TooLarge)
        {
            if (statuses is [var status])
            {
                // If an empty list is refused too, the status is not the cause, and the transfer ends here.
                await PostAsync(lastRoute, Array.Empty<JsonElement>(), cancellation);
                Report($"Skipped {StatusRepair.NameOf(status)}, which the target refused: {refusal.Message}");
                return 0;
            }

            var half = statuses.Length / 2;
            var added = await SendAsync(statuses[..half], route, route, cancellation);
            return added + await SendAsync(statuses[half..], route, lastRoute, cancellation);
        }
    }

    /// <summary>Returns the count in the server's reply.</summary>
    private async Task<int> PostAsync(string route, object body, CancellationToken cancellation)
    {
        var reply = await timeline.PostAsync(route, body, cancellation);
        return reply.Field("count").WholeNumber() ?? 0;
    }
}
