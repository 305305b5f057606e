namespace BusyBirdNet.Access;

/// <summary>Endpoint metadata: the scope that a token needs for the route.</summary>
internal sealed record RequiredScope(Scope Scope);

/// <summary>Endpoint metadata: the route needs no login, and other sites may embed its reply.</summary>
internal sealed record OpenToAll;

/// <summary>
/// Endpoint metadata: the route's protocol has its own way to send a token, and nothing but a token gets in.
/// </summary>
internal interface ITokenProtocol
{
    Task<Token?> FindTokenAsync(HttpContext context, Tokens tokens);
}

/// <summary>Says who may use a route. A route that says nothing is for the owner alone.</summary>
internal static class RouteAccess
{
    /// <summary>
    /// Lets in tokens of this scope, even those limited to some timelines. The route must therefore find its timelines
    /// through <see cref="AllowedTimelines"/>.
    /// </summary>
    public static T RequireScope<T>(this T route, Scope scope)
        where T : IEndpointConventionBuilder
    {
        route.WithMetadata(new RequiredScope(scope));
        return route.RequireAuthorization(policy => policy.RequireAssertion(check => check.User.HasScope(scope)));
    }

    public static T AllowEveryone<T>(this T route)
        where T : IEndpointConventionBuilder => route.WithMetadata(new OpenToAll()).AllowAnonymous();
}
