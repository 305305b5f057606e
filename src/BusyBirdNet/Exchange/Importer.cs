using System.Security.Claims;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>Imports a file of any known format, as statuses or as sources.</summary>
internal sealed class Importer(
    StatusImport statuses,
    OpmlImport opml,
    TimelineCatalog timelines,
    Limits limits,
    OutboundSettings outbound,
    TimeProvider clock
)
{
    /// <summary>Imports the body of a request. Unless it is an archive or a store, all is stored or none.</summary>
    public async Task<ImportResult> ImportAsync(
        Timeline timeline,
        Memory<byte> bytes,
        ImportOptions options,
        ClaimsPrincipal caller
    )
    {
        var progress = new ImportProgress();
        if (!UploadParts.IsPacked(bytes.Span))
        {
            return await ImportPartAsync(timeline, new FilePart(bytes), options, caller, progress);
        }

        using var input = new MemoryStream(bytes.ToArray());
        return await ImportAsync(timeline, input, options, caller, progress);
    }

    /// <summary>Imports a file of any size, a part at a time.</summary>
    public Task<ImportResult> ImportAsync(
        Timeline timeline,
        Stream input,
        ImportOptions options,
        ClaimsPrincipal caller,
        ImportProgress progress
    ) =>
        UploadParts.SendAsync(input, limits, progress, part =>
            ImportPartAsync(timeline, part, options, caller, progress)
        );

    private static void RequireAdmin(ClaimsPrincipal caller, string reason)
    {
        if (!caller.HasScope(Scope.Admin))
        {
            throw new RefusedException($"{reason} needs a token with the scope admin.", Refusal.Forbidden);
        }
    }

    private async Task<ImportResult> ImportPartAsync(
        Timeline timeline,
        FilePart part,
        ImportOptions options,
        ClaimsPrincipal caller,
        ImportProgress progress
    )
    {
        var file = new SavedFile(part.Bytes, options.Hints, limits, outbound, clock.GetUtcNow());
        if (file.Subscriptions() is { } outlines)
        {
            RequireAdmin(caller, "The file lists sources, and adding sources");
            if (outlines.Count == 0)
            {
                throw new RefusedException($"The file is {(file.IsOpml ? "OPML" : "CSV")}, but lists no feed.");
            }

            return await opml.AddAsync(timeline, outlines, options, caller, progress);
        }

        var found = file.Statuses();
        var name = options.Flat ? null : part.Timeline ?? options.Into;
        var target = name is null ? timeline : await FindOrCreateTimelineAsync(name, caller);
        var result = await statuses.AddAsync(target, found);
        return result with { Problems = [.. file.Problems, .. result.Problems ?? []] };
    }

    private async Task<Timeline> FindOrCreateTimelineAsync(string name, ClaimsPrincipal caller)
    {
        var allowed = new AllowedTimelines(timelines, caller);
        if (allowed.Find(allowed.RequireAllowedName(name)) is { } existing)
        {
            return existing;
        }

        RequireAdmin(caller, $"There is no timeline named {Excerpt.Quote(name)}, and making it");
        return await timelines.PutAsync(name, SettingsJson.Empty);
    }
}
