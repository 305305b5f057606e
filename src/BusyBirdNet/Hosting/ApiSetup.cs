using BusyBirdNet.Access;
using BusyBirdNet.Api;
using BusyBirdNet.Cards;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Exchange;
using BusyBirdNet.Publishing;
using BusyBirdNet.Publishing.Registry;
using BusyBirdNet.Sending;
using BusyBirdNet.Web;

namespace BusyBirdNet.Hosting;

internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .AddSingleton<TimelineWatcher>()
            .AddSingleton<CardRenderer>()
            .AddSingleton<Importer>()
            .AddSingleton<StatusImport>()
            .AddSingleton<OpmlImport>()
            .AddSingleton<Publisher>()
            .AddRegistry();

    public static void MapApi(this IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/healthz", (IStatusStore store) =>
                store.Fault is null
                    ? Replies.Done
                    : throw new RefusedException("The store cannot be written; the log says why.", Refusal.Unavailable)
            )
            .AllowEveryone();
        routes.MapStatuses();
        routes.MapStatusChanges();
        routes.MapLongPolls();
        routes.MapTimelines();
        routes.MapSources();
        routes.MapRules();
        routes.MapImport();
        routes.MapExport();
        routes.MapPublishing();
        routes.MapRegistry();
        routes.MapOwnTwtxt();
        routes.MapSending();
    }
}
