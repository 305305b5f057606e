using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.FullText;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>Fetching the articles of statuses from their pages.</summary>
internal static class FullTextRoutes
{
    private const int MaxIds = 500;

    // Few enough to leave room for a poll of the same host.
    private const int PagesAtOnce = 2;

    public static void MapFullText(this IEndpointRouteBuilder routes) =>
        routes.MapPost("/timelines/{name}/fulltext.json", FetchAsync).RequireScope(Scope.Write);

    private static async Task<IResult> FetchAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IStatusStore store,
        FullTexts fullTexts
    )
    {
        var timeline = timelines.Require(name);
        var ids = StatusIds.Require(await request.ReadObjectAsync());
        if (ids.Length > MaxIds)
        {
            throw new RefusedException($"ids may name at most {MaxIds} statuses, as each one's page is waited for.");
        }

        var entries = store.FindAll(timeline.Id, ids.Distinct()).ToList();
        var errors = new string?[entries.Count];
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = PagesAtOnce,
            CancellationToken = request.HttpContext.RequestAborted,
        };
        await Parallel.ForAsync(0, entries.Count, options, async (index, cancellation) =>
            errors[index] = await fullTexts.FetchAsync(entries[index], cancellation)
        );

        var failures = entries
            .Zip(errors, (entry, error) => new { entry.Id, Error = error })
            .Where(result => result.Error is not null);
        return Replies.Json(
            new
            {
                Error = (string?)null,
                Count = errors.Count(error => error is null),
                Failures = failures,
            }
        );
    }
}
