using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using Microsoft.AspNetCore.Http.Features;

namespace BusyBirdNet.Api;

/// <summary>Timeline names as paths carry them.</summary>
internal static class TimelinePaths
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
                        context.Request.RouteValues["name"] = FindWritten(written, Reach.Of(context).Find)?.Name
                            ?? name;
                    }
                }

                return next(context);
            }
        );

    /// <param name="segment">Still escaped.</param>
    public static Timeline? FindWritten(string segment, Func<string, Timeline?> find) =>
        find(Uri.UnescapeDataString(segment)) ?? find(WebUtility.UrlDecode(segment));

    /// <summary>Relative to the site's base.</summary>
    public static string Path(this Timeline timeline) => $"timelines/{Uri.EscapeDataString(timeline.Name)}";
}
