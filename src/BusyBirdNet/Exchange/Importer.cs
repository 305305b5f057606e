using System.Security.Claims;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>Imports a file of any known format, as statuses or as sources.</summary>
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
        ImportOptions options,
        ClaimsPrincipal caller
    )
    {
        var file = new SavedFile(bytes, options.Hints, limits, outbound, clock.GetUtcNow());
        if (!file.IsOpml)
        {
            var added = await statuses.AddAsync(timeline, file.Statuses());
            return new ImportResult(added);
        }

        if (!caller.HasScope(Scope.Admin))
        {
            throw new RefusedException(
                "The file is OPML, and adding sources needs a token with the scope admin.",
                Refusal.Forbidden
            );
        }

        return await opml.AddAsync(timeline, file.Outlines(), options, caller);
    }
}
