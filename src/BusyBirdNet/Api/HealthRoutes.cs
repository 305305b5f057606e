using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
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

    private static IResult CheckHealth(IStatusStore store)
    {
        if (store.Fault is not null)
        {
            throw new RefusedException("The store cannot be written; the log says why.", Refusal.Unavailable);
        }

        return Replies.Done;
    }

    private static FileStreamHttpResult GetOpenApi()
    {
        var document = typeof(HealthRoutes).Assembly.GetManifestResourceStream("openapi.json")!;
        return TypedResults.Stream(document, Replies.JsonType);
    }
}
