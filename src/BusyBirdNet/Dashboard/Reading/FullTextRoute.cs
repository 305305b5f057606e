using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.FullText;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>The route by which a card asks for the article from its page.</summary>
internal static class FullTextRoute
{
    public static void MapFetchArticle(this IEndpointRouteBuilder group) => group.MapPost("/full-text", FetchAsync);

    private static async Task<IResult> FetchAsync(
        FullTextRequest request,
        IStatusStore store,
        FullTexts fullTexts,
        CancellationToken cancellation
    )
    {
        var entry = store.Find(request.Key)
            ?? throw new RefusedException("That item is no longer there.", Refusal.NotFound);
        return Replies.Json(new { Problem = await fullTexts.FetchAsync(entry, cancellation) });
    }

    internal sealed record FullTextRequest(long Key);
}
