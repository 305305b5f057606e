using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.Features;

namespace BusyBirdNet.Api;

/// <summary>Middleware that decides which timeline the <c>name</c> in a route means.</summary>
internal static class TimelineNames
{
    public static void UseTimelineNames(this WebApplication app) => app.Use(ResolveNameAsync);

    private static Task ResolveNameAsync(HttpContext context, RequestDelegate next)
    {
        if (context.GetRouteValue("name") is string name && name.AsSpan().ContainsAny('+', '%'))
        {
            context.Request.RouteValues["name"] = FindByRawPath(context, name)?.Name ?? name;
        }

        return next(context);
    }

    // The decoded path will not do: it tells neither %2B from + nor %2F from %252F.
    private static Timeline? FindByRawPath(HttpContext context, string name)
    {
        var rawTarget = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        var rawPath = rawTarget.Split('?')[0];
        if (rawPath.Contains("%2F", StringComparison.OrdinalIgnoreCase))
        {
            throw new RefusedException("A timeline's name cannot contain '/'.");
        }

        var rawName = rawPath.Split('/').FirstOrDefault(segment => Uri.UnescapeDataString(segment) == name);
        return rawName is null ? null : TimelinePaths.FindByPathSegment(rawName, AllowedTimelines.Of(context).Find);
    }
}
