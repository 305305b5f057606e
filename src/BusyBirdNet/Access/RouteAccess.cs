namespace BusyBirdNet.Access;

internal sealed record NeededScope(Scope Scope);

internal sealed record OpenToAll;

/// <summary>Marks for routes. One without a mark is for the owner alone.</summary>
internal static class RouteAccess
{
    /// <summary>Lets in tokens of this scope, limited ones too: the route must find its timelines through <see cref="Reach"/>.</summary>
    public static T Needs<T>(this T route, Scope scope)
        where T : IEndpointConventionBuilder =>
        route
            .WithMetadata(new NeededScope(scope))
            .RequireAuthorization(policy => policy.RequireAssertion(check => check.User.Has(scope)));

    public static T Open<T>(this T route)
        where T : IEndpointConventionBuilder => route.WithMetadata(new OpenToAll()).AllowAnonymous();
}
