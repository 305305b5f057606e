using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Web;

namespace BusyBirdNet.Access;

/// <summary>The management routes for tokens.</summary>
internal static class TokenRoutes
{
    public static void MapTokens(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api/tokens");
        group.MapGet("", List);
        group.MapPost("", CreateAsync);
        group.MapDelete("/{id}", Revoke);
    }

    private static IResult List(Tokens tokens) => Replies.Json(tokens.All);

    private static async Task<IResult> CreateAsync(HttpRequest request, Tokens tokens)
    {
        var body = await request.ReadObjectAsync();
        var wanted = SettingsBinder.Bind<TokenRequest>(body);
        if (wanted.Scope == Scope.Call && !request.HttpContext.User.IsOwner())
        {
            throw new RefusedException("Only the owner can make a token with the scope call.", Refusal.Forbidden);
        }

        var token = tokens.Create(wanted);
        return Replies.Json(token, StatusCodes.Status201Created);
    }

    private static IResult Revoke(string id, Tokens tokens)
    {
        tokens.Revoke(id);
        return Replies.Done;
    }
}
