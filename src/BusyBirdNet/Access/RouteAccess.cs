namespace BusyBirdNet.Access;

internal sealed record RequiredScope(Scope Scope);

internal sealed record OpenToAll;

/// <summary>Marks for routes. One without a mark is for the owner alone.</summary>
internal static class RouteAccess
{
    /// <summary>Lets in tokens of this scope, limited ones too: the route must find its timelines through <see cref="AllowedTimelines"/>.</summary>
    public static T RequireScope<T>(this T route, Scope scope)
        where T : IEndpointConventionBuilder =>
        route
            .WithMetadata(new RequiredScope(scope))
            .RequireAuthorization(policy => policy.RequireAssertion(check => check.User.Has(scope)));

    public static T AllowEveryone<T>(this T route)
        where T : IEndpointConventionBuilder => route.WithMetadata(new OpenToAll()).AllowAnonymous();
}
