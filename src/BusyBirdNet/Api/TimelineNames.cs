using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.Features;

namespace BusyBirdNet.Api;

internal static class TimelineNames
{
    /// <summary>
    /// Settles the <c>name</c> of a route: as written, else with <c>+</c> as a space. That takes the raw path, as the
    /// decoded one tells neither <c>%2B</c> from <c>+</c> nor <c>%2F</c> from <c>%252F</c>.
    /// </summary>
    public static void UseTimelineNames(this WebApplication app) =>
        app.Use(
            (context, next) =>
            {
                if (context.GetRouteValue("name") is string name && name.AsSpan().ContainsAny('+', '%'))
                {
                    var raw = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
                    if (raw.Contains("%2F", StringComparison.OrdinalIgnoreCase))
                    {
                        throw new RefusedException("A timeline's name cannot contain '/'.");
                    }

                    if (
                        raw.Split('/').FirstOrDefault(segment => Uri.UnescapeDataString(segment) == name) is { } written
                    )
                    {
                        context.Request.RouteValues["name"] = TimelinePaths
                            .FindWritten(written, AllowedTimelines.Of(context).Find)
                            ?.Name
                            ?? name;
                    }
                }

                return next(context);
            }
        );
}
