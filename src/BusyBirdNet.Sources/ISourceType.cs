using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources;

/// <summary>Reads one kind of source. It stores nothing, and fails with a <see cref="SourceException"/>.</summary>
internal interface ISourceType
{
    /// <summary>What the source lists now, or null if that has not changed since the cursor.</summary>
    Task<Listing?> ListAsync(Poll poll, CancellationToken cancellation);
}

/// <param name="SourceId">Null in a preview.</param>
/// <param name="IdScope">Goes into every status id, to keep sources apart.</param>
/// <param name="Cursor">From the last listing that was stored.</param>
/// <param name="WasListed">Whether an earlier listing held this id or mark.</param>
internal sealed record Poll(SourceSettings Settings, Visit Web, string? SourceId, string IdScope, JsonElement? Cursor, Func<string, bool> WasListed);

/// <param name="Cursor">Whatever the type needs to carry on from here.</param>
internal sealed record Listing(Uri Address, string? Title, IReadOnlyList<ListedStatus> Statuses, JsonElement Cursor);

/// <param name="Marks">Further keys to remember along with the id.</param>
/// <param name="Build">Called only for a status that is new, as this is where the work is.</param>
internal sealed record ListedStatus(string Id, IReadOnlyList<string> Marks, Func<JsonElement> Build);
