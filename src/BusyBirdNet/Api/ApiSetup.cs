using BusyBirdNet.Access;
using BusyBirdNet.Cards;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Api;

internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection services) => services.AddSingleton<CountWatch>().AddSingleton<CardRenderer>();

    public static void MapApi(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/healthz", (IStatusStore store) => store.Fault is null ? Replies.Done : throw new RefusedException("The store cannot be written; the log says why.", Refusal.Unavailable)).Open();
        routes.MapStatuses();
        routes.MapStatusChanges();
        routes.MapLongPolls();
        routes.MapTimelines();
        routes.MapSources();
        routes.MapRules();
        routes.MapImport();
    }
}
