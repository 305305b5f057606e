using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Api;

/// <summary>What the server says about itself: whether it works, and its OpenAPI document.</summary>
internal static class HealthRoutes
{
    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/healthz", CheckHealth).AllowEveryone();
        routes.MapGet("/openapi.json", GetOpenApi).RequireScope(Scope.Read);
    }

    private static IResult CheckHealth(LiteStore store, BackupSchedule backups)
    {
        if (store.Statuses.Fault is not null)
        {
            throw new RefusedException("The store cannot be written; the log says why.", Refusal.Unavailable);
        }

        // The rest is still served, but most monitors look at nothing but the status code.
        if (store.Damage.List().Count > 0)
        {
            throw new RefusedException("A stored status is damaged; run busybird repair.", Refusal.Unavailable);
        }

        if (backups.NeedsAttention)
        {
            return Replies.Json(new { Error = (string?)null, Warning = "The backup has failed or is overdue." });
        }

        return Replies.Done;
    }

    private static FileStreamHttpResult GetOpenApi()
    {
        var document = typeof(HealthRoutes).Assembly.GetManifestResourceStream("openapi.json")!;
        return TypedResults.Stream(document, Replies.JsonType);
    }
}
