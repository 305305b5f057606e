using BusyBirdNet.Access;
using BusyBirdNet.Sources.Twtxt;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Net.Http.Headers;

namespace BusyBirdNet.Publishing;

/// <summary>Serves the owner's own twtxt file to everyone. The route exists only once the file has a nick.</summary>
internal static class OwnTwtxtRoutes
{
    public static void MapOwnTwtxt(this IEndpointRouteBuilder routes)
    {
        if (routes.ServiceProvider.GetRequiredService<OwnTwtxt>().IsOn)
        {
            routes.MapMethods("/twtxt.txt", ["GET", "HEAD"], Serve).AllowEveryone();
        }
    }

    private static FileContentHttpResult Serve(HttpResponse response, OwnTwtxt file)
    {
        var body = file.Bytes();
        var entityTag = new EntityTagHeaderValue(EntityTags.Of(body));
        response.Headers.CacheControl = "no-cache";
        return TypedResults.Bytes(body, "text/plain; charset=utf-8", entityTag: entityTag);
    }
}
