using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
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
        group.MapGet("", List);
        group.MapGet("/{id}", Get);
        group.MapPut("/{id}", ChangeAsync);
        group.MapDelete("/{id}", RemoveAsync);
        group.MapPost("/{id}/refresh", RefreshAsync);
    }

    private static IResult List(
        SourceCatalog sources,
        AllowedTimelines allowed,
        TimelineCatalog timelines,
        ISourceCounts counts
    )
    {
        var visible = sources.All.Where(source => allowed.Find(source.TimelineId) is not null);
        return Replies.Json(visible.Select(source => source.Describe(timelines, counts)));
    }

    private static IResult Get(
        string id,
        SourceCatalog sources,
        AllowedTimelines allowed,
        TimelineCatalog timelines,
        ISourceCounts counts
    ) => Replies.Json(sources.Require(id, allowed).Describe(timelines, counts));

    private static async Task<IResult> AddAsync(
        string name,
        HttpContext context,
        AllowedTimelines allowed,
        TimelineCatalog timelines,
        ISourceCounts counts,
        SourceCatalog sources
    )
    {
        var timeline = allowed.Require(name);
        var body = await context.Request.ReadObjectAsync();
        var settings = SettingsBinder.Bind<SourceSettings>(body.Without(SourceJson.ReportedKeys));
        var source = await sources.AddAsync(timeline, settings);
        context.Response.Headers.Location = $"{context.Request.PathBase}/api/sources/{source.Id}";
        return Replies.Json(source.Describe(timelines, counts), StatusCodes.Status201Created);
    }

    private static async Task<IResult> ChangeAsync(
        string id,
        HttpRequest request,
        AllowedTimelines allowed,
        TimelineCatalog timelines,
        ISourceCounts counts,
        SourceCatalog sources
    )
    {
        var current = sources.Require(id, allowed);
        var body = await request.ReadObjectAsync();
        var timelineName = body.Optional<string>("timeline");
        var moveTo = timelineName is null ? null : allowed.Require(timelineName);
        var changes = body.Without(SourceJson.ReportedKeys).WithUnmaskedUrl(current.Settings);
        var changed = await sources.ChangeAsync(id, changes, moveTo);
        return Replies.Json(changed.Describe(timelines, counts));
    }

    private static async Task<IResult> RemoveAsync(string id, AllowedTimelines allowed, SourceCatalog sources)
    {
        await sources.RemoveAsync(sources.Require(id, allowed).Id);
        return Replies.Done;
    }

    private static async Task<IResult> RefreshAsync(
        string id,
        AllowedTimelines allowed,
        SourceCatalog sources,
        SourcePoller poller,
        CancellationToken cancellation
    )
    {
        var source = sources.Require(id, allowed);
        return Replies.Count(await poller.RefreshAsync(source.Id, cancellation));
    }

    private static Source Require(this SourceCatalog sources, string id, AllowedTimelines allowed)
    {
        var source = sources.Find(id);
        if (source is null || allowed.Find(source.TimelineId) is null)
        {
            throw new RefusedException($"There is no source {Excerpt.Quote(id)}.", Refusal.NotFound);
        }

        return source;
    }
}
