using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Connecting;

namespace BusyBirdNet.Dashboard.Connecting;

/// <summary>The route to which a network sends the browser back, after the owner's approval or denial.</summary>
internal static class ConnectRoutes
{
    /// <summary>It is registered with Twitter's apps as their callback, and so must not change.</summary>
    public const string ReturnPath = "accounts/return";

    public static IServiceCollection AddConnecting(this IServiceCollection services) =>
        services.AddAccountConnecting().AddSingleton<ConnectionResults>();

    // The handler checks the caller itself, as the usual refusal would make the browser ask for a token.
    public static void MapConnecting(this IEndpointRouteBuilder routes) =>
        routes.MapGet($"/{ReturnPath}", FinishAsync).AllowAnonymous();

    /// <summary>Only ever redirects, so that the code stays out of the pages and of the browser's history.</summary>
    private static async Task<IResult> FinishAsync(
        HttpContext context,
        AccountConnector connector,
        ConnectionResults results
    )
    {
        var request = context.Request;
        if (context.User.Identity?.IsAuthenticated != true)
        {
            return TypedResults.Redirect($"{request.PathBase}/login?next=settings");
        }

        if (!context.User.IsOwner())
        {
            throw new RefusedException("Only the owner can connect an account.", Refusal.Forbidden);
        }

        ConnectionResult result;
        try
        {
            result = new ConnectionResult(await connector.FinishAsync(request.Query), Problem: null);
        }
        catch (Exception error) when (error is RefusedException or SourceException)
        {
            result = new ConnectionResult(Account: null, error.Message);
        }

        context.Response.Headers.CacheControl = "no-store";
        return TypedResults.Redirect($"{request.PathBase}/{results.KeepForPage(result)}");
    }
}
