using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Exchange;

/// <summary>The routes that export a timeline's statuses, and the sources.</summary>
internal static class ExportRoutes
{
    public static void MapExport(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/timelines/{name}/export", ExportStatuses).RequireScope(Scope.Read);
        routes.MapGet("/api/sources.opml", ExportSources).RequireScope(Scope.Admin);
    }

    private static PushStreamHttpResult ExportStatuses(
        string name,
        AllowedTimelines timelines,
        IStatusStore store,
        CancellationToken cancellation
    )
    {
        // The entries are listed at one moment, and only their bodies are read as the export goes.
        var timeline = timelines.Require(name);
        var entries = store.List(new StatusQuery(timeline.Id) { ByDate = true, Reversed = true }, int.MaxValue);
        var statuses = entries.Select(store.Load).OfType<Status>();
        return TypedResults.Stream(
            output => StatusExport.WriteAsync(statuses, output, cancellation),
            "application/jsonl; charset=utf-8",
            $"{timeline.Name}.jsonl"
        );
    }

    private static FileContentHttpResult ExportSources(
        HttpRequest request,
        AllowedTimelines timelines,
        SourceCatalog sources
    )
    {
        var query = new QueryValues(request);
        var name = query["timeline"];
        var chosen = string.IsNullOrEmpty(name) ? null : timelines.Require(name);
        var opml = OpmlExport.Write(
            sources.All,
            chosen is null ? timelines.All : [chosen],
            withSecrets: query.Flag("secrets")
        );
        return TypedResults.Bytes(opml, "text/x-opml; charset=utf-8", $"{chosen?.Name ?? "sources"}.opml");
    }
}
