using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Twtxt;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Publishing;

/// <summary>
/// Serves a robots.txt that allows what is published and nothing else. It needs no login, as a twtxt registry takes a
/// 401 there for a no.
/// </summary>
internal static class RobotsRoutes
{
    public static void MapRobots(this IEndpointRouteBuilder routes) =>
        routes.MapMethods("/robots.txt", ["GET", "HEAD"], Serve).AllowEveryone();

    private static ContentHttpResult Serve(
        HttpContext context,
        ServerConfiguration configuration,
        TimelineCatalog timelines,
        OwnTwtxt ownFile
    )
    {
        // A crawler asks at the site's root, which is outside the base path.
        var request = context.Request;
        var settings = configuration.Settings;
        var basePath = request.PathBase.HasValue ? request.PathBase : new PathString(settings.BasePath);
        var paths = PublishedPaths(settings, timelines, ownFile).Select(path => $"{basePath.ToUriComponent()}/{path}");

        // A proxy may serve the twtxt file at a path of its own.
        if (ownFile.IsOn && WebAddress.Parse(ownFile.Url) is { } url && IsHostOf(request, url))
        {
            paths = paths.Append(url.AbsolutePath);
        }

        // Older crawlers obey the first rule that matches, and know no wildcards.
        var rules = string.Concat(paths.Distinct().Select(path => $"Allow: {path}\n"));
        context.Response.Headers.CacheControl = "no-cache";
        return TypedResults.Text($"User-agent: *\n{rules}Disallow: /\n", "text/plain; charset=utf-8");
    }

    private static bool IsHostOf(HttpRequest request, Uri url) =>
        request.Host.Host.Equals(url.Host, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<string> PublishedPaths(
        ServerSettings settings,
        TimelineCatalog timelines,
        OwnTwtxt ownFile
    )
    {
        if (ownFile.IsOn)
        {
            yield return "twtxt.txt";
        }

        if (settings.Registry.Timeline.Length > 0)
        {
            yield return "api/plain/";
        }

        foreach (var timeline in timelines.All.Where(timeline => timeline.Settings.Public))
        {
            foreach (var format in FeedFormats.All)
            {
                yield return $"{timeline.Path()}/statuses.{format.Extension}";
            }
        }
    }
}
