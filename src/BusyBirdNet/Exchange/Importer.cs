using System.Security.Claims;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <param name="Paused">Sources are added without being polled.</param>
/// <param name="Flat">Folders make no timelines.</param>
internal sealed record ImportOptions(FileHints Hints, bool Paused = false, bool Flat = false);

/// <param name="Count">Of new statuses, or of new sources.</param>
/// <param name="Known">Sources that were there already; null unless the file is OPML.</param>
/// <param name="Problems">A sentence for each outline that was left out or needs attention.</param>
internal sealed record ImportResult(int Count, int? Known = null, IReadOnlyList<string>? Problems = null)
{
    public string Summary() =>
        Known is null
            ? $"Added {Wording.Statuses(Count)}."
            : $"Added {Wording.Sources(Count)}{(Known > 0 ? $"; {Wording.Number(Known.Value)} already there" : "")}{(Problems is { Count: > 0 } ? $"; {Wording.Number(Problems.Count)} to look at" : "")}.";
}

/// <summary>Takes in a file of any format that is known.</summary>
internal sealed class Importer(
    StatusImport statuses,
    OpmlImport opml,
    Limits limits,
    OutboundSettings outbound,
    TimeProvider clock
)
{
    public async Task<ImportResult> ImportAsync(
        Timeline timeline,
        Memory<byte> bytes,
        ImportOptions choices,
        ClaimsPrincipal caller
    )
    {
        var file = new SavedFile(bytes, choices.Hints, limits, outbound, clock.GetUtcNow());
        return !file.IsOpml ? new ImportResult(await statuses.AddAsync(timeline, file.Statuses()))
            : caller.Has(Scope.Admin) ? await opml.AddAsync(timeline, file.Outlines(), choices, caller)
            : throw new RefusedException(
                "The file is OPML, and adding sources needs a token with the scope admin.",
                Refusal.Forbidden
            );
    }
}
