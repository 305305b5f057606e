using System.Security.Cryptography;
using BusyBirdNet.Access;
using BusyBirdNet.Sources.Twtxt;
using Microsoft.Net.Http.Headers;

namespace BusyBirdNet.Publishing;

internal static class OwnTwtxtRoutes
{
    /// <summary>The owner's own file is for everyone, and is there only once it has a nick.</summary>
    public static void MapOwnTwtxt(this IEndpointRouteBuilder routes)
    {
        if (routes.ServiceProvider.GetRequiredService<OwnTwtxt>().IsOn)
        {
            routes
                .MapMethods("/twtxt.txt", ["GET", "HEAD"], (HttpResponse response, OwnTwtxt file) =>
                {
                    var body = file.Bytes();
                    response.Headers.CacheControl = "no-cache";
                    return TypedResults.Bytes(
                        body,
                        "text/plain; charset=utf-8",
                        entityTag: new EntityTagHeaderValue(
                            $"\"{Convert.ToHexStringLower(SHA256.HashData(body).AsSpan(0, 16))}\""
                        )
                    );
                })
                .AllowEveryone();
        }
    }
}
