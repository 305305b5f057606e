using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Publishing;

/// <summary>The routes that serve a timeline as a feed, one for each format.</summary>
internal static class PublishingRoutes
{
    private const int DefaultCount = 50;
    private const int MaxCount = 500;

    public static void MapPublishing(this IEndpointRouteBuilder routes)
    {
        foreach (var format in FeedFormats.All)
        {
            MapFormat(routes, format);
        }
    }

    private static void MapFormat(IEndpointRouteBuilder routes, FeedFormat format)
    {
        // The route is open to everyone, as only the timeline can say who may read it.
        routes.MapMethods($"/timelines/{{name}}/statuses.{format.Extension}", ["GET", "HEAD"], Serve).AllowEveryone();

        IResult Serve(
            string name,
            HttpContext context,
            TimelineCatalog timelines,
            Publisher publisher,
            ServerConfiguration configuration
        )
        {
            if (FindReadableTimeline(name, context, timelines) is not { } timeline)
            {
                return TypedResults.Challenge();
            }

            return Publish(context, timeline, format, publisher, configuration.Settings);
        }
    }

    /// <summary>
    /// A timeline that is not public asks of the caller what a closed route would. A stranger gets null, whether or not
    /// the timeline exists.
    /// </summary>
    private static Timeline? FindReadableTimeline(string name, HttpContext context, TimelineCatalog timelines)
    {
        var timeline = timelines.Find(name);
        if (timeline is not null && timeline.Settings.Public)
        {
            return timeline;
        }

        if (IsEmbeddedByOtherSite(context.Request.Headers))
        {
            throw new RefusedException("Pages of other sites may load only a public timeline.", Refusal.Forbidden);
        }

        return context.User.HasScope(Scope.Read) ? AllowedTimelines.Of(context).Require(name) : null;
    }

    private static bool IsEmbeddedByOtherSite(IHeaderDictionary headers)
    {
        var isFromOtherSite = headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site";
        var isNavigation = headers["Sec-Fetch-Dest"] == "document";
        return isFromOtherSite && headers.Origin.Count == 0 && !isNavigation;
    }

    private static IResult Publish(
        HttpContext context,
        Timeline timeline,
        FeedFormat format,
        Publisher publisher,
        ServerSettings settings
    )
    {
        var query = new QueryValues(context.Request);
        var minLevel = query.Integer("min_level");
        var count = ReadCount(query);
        var site = SiteUrl(context.Request, settings);
        var url = $"{site}/{timeline.Path()}/statuses.{format.Extension}{FormatQuery(minLevel, count)}";

        context.Response.Headers.CacheControl = timeline.Settings.Public ? "no-cache" : "private, no-cache";
        return publisher.Publish(timeline, format, url, minLevel ?? timeline.Settings.Threshold, count ?? DefaultCount);
    }

    private static int? ReadCount(QueryValues query)
    {
        var count = query.Count("count");
        return count > 0 ? Math.Min(count.Value, MaxCount) : null;
    }

    private static string SiteUrl(HttpRequest request, ServerSettings settings)
    {
        if (settings.PublicUrl.Length > 0)
        {
            return settings.PublicUrl.TrimEnd('/');
        }

        return $"{request.Scheme}://{request.Host.ToUriComponent()}{request.PathBase.ToUriComponent()}";
    }

    /// <summary>The query of the feed's own address, which repeats only the parameters that shape the feed.</summary>
    private static string FormatQuery(int? minLevel, int? count)
    {
        var parameters = new List<string>();
        if (minLevel is not null)
        {
            parameters.Add(FormattableString.Invariant($"min_level={minLevel}"));
        }

        if (count is not null)
        {
            parameters.Add(FormattableString.Invariant($"count={count}"));
        }

        return parameters.Count > 0 ? $"?{string.Join('&', parameters)}" : "";
    }
}
