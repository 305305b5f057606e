using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Publishing;

internal static class PublishingRoutes
{
    private const int DefaultCount = 50;
    private const int MostCount = 500;

    public static void MapPublishing(this IEndpointRouteBuilder routes)
    {
        // Open, as only the timeline can say who may read it.
        foreach (var format in FeedFormats.All)
        {
            routes
                .MapMethods(
                    $"/timelines/{{name}}/statuses.{format.Extension}",
                    ["GET", "HEAD"],
                    (
                        string name,
                        HttpContext context,
                        TimelineCatalog timelines,
                        Publisher publisher,
                        ServerConfiguration configuration
                    ) =>
                        (timelines.Find(name) is { Settings.Public: true } open ? open : Admit(context, name))
                            is { } timeline
                            ? Publish(context, timeline, format, publisher, configuration.Settings)
                            : TypedResults.Challenge()
                )
                .AllowEveryone();
        }
    }

    /// <summary>What a closed route asks of its caller. Null for a stranger, whether or not the timeline exists.</summary>
    private static Timeline? Admit(HttpContext context, string name)
    {
        var headers = context.Request.Headers;
        return headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
            && headers.Origin.Count == 0
            && headers["Sec-Fetch-Dest"] != "document"
                ? throw new RefusedException("Pages of other sites may load only a public timeline.", Refusal.Forbidden)
            : context.User.Has(Scope.Read) ? AllowedTimelines.Of(context).Require(name)
            : null;
    }

    private static IResult Publish(
        HttpContext context,
        Timeline timeline,
        FeedFormat format,
        Publisher publisher,
        ServerSettings settings
    )
    {
        var (request, query) = (context.Request, new QueryValues(context.Request));
        var (minLevel, count) = (
            query.Integer("min_level"),
            query.Count("count") is > 0 and var given ? Math.Min(given, MostCount) : (int?)null
        );
        var site =
            settings.PublicUrl.Length > 0
                ? settings.PublicUrl.TrimEnd('/')
                : $"{request.Scheme}://{request.Host.ToUriComponent()}{request.PathBase.ToUriComponent()}";
        var choices = string.Join(
            '&',
            new[] { (Key: "min_level", Value: minLevel), (Key: "count", Value: count) }
                .Where(choice => choice.Value is not null)
                .Select(choice => FormattableString.Invariant($"{choice.Key}={choice.Value}"))
        );
        context.Response.Headers.CacheControl = timeline.Settings.Public ? "no-cache" : "private, no-cache";
        var url = $"{site}/{timeline.Path()}/statuses.{format.Extension}{(choices.Length > 0 ? "?" : "")}{choices}";
        return publisher.Publish(timeline, format, url, minLevel ?? timeline.Settings.Threshold, count ?? DefaultCount);
    }
}
