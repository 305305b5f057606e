using System.Text.Json;

namespace BusyBirdNet.Transfer;

/// <summary>What a transfer reads from its origin and writes to its target in one step.</summary>
/// <param name="Changed">Statuses that were copied before and have changed since.</param>
/// <param name="Cursor">Where to resume after this batch, if the origin has cursors.</param>
internal sealed record TransferBatch(
    IReadOnlyList<JsonElement> Statuses,
    IReadOnlyList<JsonElement> Changed,
    string? Cursor
);
