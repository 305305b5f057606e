using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>The management routes for sources.</summary>
internal static class SourceRoutes
{
    public static void MapSources(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/timelines/{name}/sources", AddAsync).RequireScope(Scope.Admin);
        var group = routes.MapGroup("/api/sources").RequireScope(Scope.Admin);
        group.MapGet("", (SourceCatalog sources, AllowedTimelines reach, TimelineCatalog timelines) =>
            Replies.Json(
                sources
                    .All.Where(source => reach.Find(source.TimelineId) is not null)
                    .Select(source => source.Describe(timelines))
            )
        );
        group.MapGet("/{id}", (string id, SourceCatalog sources, AllowedTimelines reach, TimelineCatalog timelines) =>
            Replies.Json(sources.Require(id, reach).Describe(timelines))
        );
        group.MapPut("/{id}", ChangeAsync);
        group.MapDelete("/{id}", RemoveAsync);
        group.MapPost(
            "/{id}/refresh",
            async (
                string id,
                AllowedTimelines reach,
                SourceCatalog sources,
                SourcePoller poller,
                CancellationToken cancellation
            ) => Replies.Count(await poller.RefreshAsync(sources.Require(id, reach).Id, cancellation))
        );
    }

    private static Source Require(this SourceCatalog sources, string id, AllowedTimelines reach) =>
        sources.Find(id) is { } source && reach.Find(source.TimelineId) is not null
            ? source
            : throw new RefusedException($"There is no source {Excerpt.Quote(id)}.", Refusal.NotFound);

    private static async Task<IResult> AddAsync(
        string name,
        HttpContext context,
        AllowedTimelines reach,
        TimelineCatalog timelines,
        SourceCatalog sources
    )
    {
        var timeline = reach.Require(name);
        var source = await sources.AddAsync(
            timeline,
            SettingsBinder.Bind<SourceSettings>(
                (await context.Request.ReadObjectAsync()).Without(SourceJson.ReportedKeys)
            )
        );
        context.Response.Headers.Location = $"{context.Request.PathBase}/api/sources/{source.Id}";
        return Replies.Json(source.Describe(timelines), StatusCodes.Status201Created);
    }

    private static async Task<IResult> ChangeAsync(
        string id,
        HttpRequest request,
        AllowedTimelines reach,
        TimelineCatalog timelines,
        SourceCatalog sources
    )
    {
        var current = sources.Require(id, reach);
        var body = await request.ReadObjectAsync();
        var moveTo = body.Setting("timeline").IsAbsent()
            ? null
            : reach.Require(SettingsBinder.BindValue<string>(body.Setting("timeline"), "timeline"));
        var changed = await sources.ChangeAsync(
            id,
            body.Without(SourceJson.ReportedKeys).KeepingUrl(current.Settings),
            moveTo
        );
        return Replies.Json(changed.Describe(timelines));
    }

    private static async Task<IResult> RemoveAsync(string id, AllowedTimelines reach, SourceCatalog sources)
    {
        await sources.RemoveAsync(sources.Require(id, reach).Id);
        return Replies.Done;
    }
}
