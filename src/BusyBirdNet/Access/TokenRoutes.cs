using BusyBirdNet.Core.Settings;
using BusyBirdNet.Web;

namespace BusyBirdNet.Access;

internal static class TokenRoutes
{
    public static void MapTokens(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api/tokens");
        group.MapGet("", (Tokens tokens) => Replies.Json(tokens.All));
        group.MapPost("", async (HttpRequest request, Tokens tokens) =>
            Replies.Json(
                tokens.Create(SettingsBinder.Bind<TokenRequest>(await request.ReadObjectAsync())),
                StatusCodes.Status201Created
            )
        );
        group.MapDelete("/{id}", (string id, Tokens tokens) =>
        {
            tokens.Revoke(id);
            return Replies.Done;
        });
    }
}
