using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Learning;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>The route by which a card tells learning "more", "less" or "wrong".</summary>
internal static class VerdictRoutes
{
    public static void MapVerdicts(this IEndpointRouteBuilder group) => group.MapPost("/verdict", JudgeAsync);

    /// <summary>Replies with the card's new state.</summary>
    private static async Task<IResult> JudgeAsync(VerdictRequest request, IStatusStore store, Teaching teaching)
    {
        var entry = store.Find(request.Key)
            ?? throw new RefusedException("That item is no longer there.", Refusal.NotFound);
        await teaching.JudgeAsync(entry, request.Verdict);
        return Replies.Json(CardState.Of(store.Find(request.Key) ?? entry));
    }

    internal sealed record VerdictRequest(long Key, Verdict Verdict);
}
