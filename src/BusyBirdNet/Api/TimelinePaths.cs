using System.Net;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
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
    public static void UseTimelineNames(this WebApplication app)
    {
        var timelines = app.Services.GetRequiredService<TimelineCatalog>();
        app.Use((context, next) =>
        {
            if (context.GetRouteValue("name") is string name && name.AsSpan().ContainsAny('+', '%'))
            {
                var raw = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
                if (raw.Contains("%2F", StringComparison.OrdinalIgnoreCase))
                {
                    throw new RefusedException("A timeline's name cannot contain '/'.");
                }

                if (raw.Split('/').FirstOrDefault(segment => Uri.UnescapeDataString(segment) == name) is { } written)
                {
                    context.Request.RouteValues["name"] = timelines.FindWritten(written)?.Name ?? name;
                }
            }

            return next(context);
        });
    }

    /// <param name="segment">Still escaped.</param>
    public static Timeline? FindWritten(this TimelineCatalog timelines, string segment) =>
        timelines.Find(Uri.UnescapeDataString(segment)) ?? timelines.Find(WebUtility.UrlDecode(segment));

    public static Timeline Require(this TimelineCatalog timelines, string name) =>
        timelines.Find(name) ?? throw new RefusedException($"There is no timeline named {Excerpt.Quote(name)}.", Refusal.NotFound);

    /// <summary>Relative to the site's base.</summary>
    public static string Path(this Timeline timeline) => $"timelines/{Uri.EscapeDataString(timeline.Name)}";
}
